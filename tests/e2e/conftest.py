"""Fixtures that run the real program. MUSTER_PROGRAM names it; the default is build/bin/muster."""
import atexit
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

import grpc
import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("MUSTER_PROGRAM", str(ROOT / "build/bin/muster"))
os.environ.setdefault("MUSTER_ASSERTIONS", "1")
NO_PROXY = [("grpc.enable_http_proxy", 0)]


def generate_python_client():
    """Makes `muster.v1` importable, as a user would: from proto/ alone."""
    folder = tempfile.mkdtemp(prefix="muster-python-")
    atexit.register(shutil.rmtree, folder)
    subprocess.run(
        ["protoc", "-I", ROOT / "proto", f"--python_out={folder}", f"--grpc_out={folder}",
         f"--plugin=protoc-gen-grpc={shutil.which('grpc_python_plugin')}", *(ROOT / "proto/muster/v1").glob("*.proto")],
        check=True)
    sys.path.insert(0, folder)


generate_python_client()


def wait_until(condition, seconds=30):
    """Returns the first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.01)
    return value


def fetch(url):
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url, timeout=30) as response:
        return response.read().decode()


class Server:
    """`muster serve` on free loopback ports. Servers of one test have the same working folder, and so the same data."""

    def __init__(self, log_path, *flags, env=None):
        self.log_path, self.channels = log_path, []
        variables = {**os.environ, "MUSTER_LISTEN": "127.0.0.1:0", "MUSTER_HTTP": "127.0.0.1:0", **(env or {})}
        with open(log_path, "w") as log:
            self.process = subprocess.Popen([PROGRAM, "serve", *map(str, flags)], stderr=log, env=variables,
                                            cwd=log_path.parent)
        listening = wait_until(self._listening)
        self.address, self.http = listening["grpc"], listening["http"]

    def _listening(self):
        assert self.process.poll() is None, self.log_path.read_text()
        return next((entry for entry in self.log() if entry["event"] == "listening"), None)

    def log(self):
        return [json.loads(line) for line in self.log_path.read_text().split("\n")[:-1]]

    def get(self, path):
        return fetch(f"http://{self.http}{path}")

    def channel(self, *options):
        self.channels.append(grpc.insecure_channel(self.address, NO_PROXY + list(options)))
        return self.channels[-1]

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self):
        self.process.send_signal(signal.SIGTERM)
        return self.process.wait(timeout=30)


@pytest.fixture(scope="session")
def muster():
    return PROGRAM


@pytest.fixture
def start_server(tmp_path):
    """Starts servers with the given flags. Each that still runs at the end must stop cleanly."""
    servers = []

    def start(*flags, env=None):
        servers.append(Server(tmp_path / f"server-{len(servers)}.log", *flags, env=env))
        return servers[-1]

    yield start
    unclean = []
    for started in servers:
        for channel in started.channels:
            channel.close()
        if started.process.returncode is None and started.stop() != 0:
            unclean.append(started.log_path.read_text())
    assert not unclean, "\n".join(unclean)


@pytest.fixture
def server(start_server):
    return start_server()


@pytest.fixture
def database():
    from postgres import Postgres  # It imports this file.
    started = Postgres()
    yield started
    started.remove()
