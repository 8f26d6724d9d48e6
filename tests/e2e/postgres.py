"""A real PostgreSQL server in a temporary folder, and a wire to it that can fail."""
import contextlib
import shutil
import signal
import socket
import subprocess
import tempfile
import threading
from pathlib import Path

from conftest import ROOT, wait_until

SOCKET = ".s.PGSQL.5432"
PASSWORD = "not-for-the-log"


def url(folder: Path) -> str:
    return f"postgres://muster:{PASSWORD}@/postgres?host={folder}"


class Postgres:
    def __init__(self, *options: str) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="muster-postgres-", dir="/tmp"))  # A socket's path has to be short.
        self.url, self.options = url(self.folder), options
        self.start()

    def start(self) -> None:
        self.process = subprocess.Popen([ROOT / "tests/support/postgres.sh", self.folder, *self.options])
        wait_until(self._answers)

    def _answers(self) -> bool:
        assert self.process.poll() is None, f"PostgreSQL did not start; see {self.folder}"
        return subprocess.run(["pg_isready", "-q", "-d", self.url]).returncode == 0

    def crash(self) -> None:
        """Without a checkpoint: the next start recovers from the log."""
        self.process.send_signal(signal.SIGQUIT)
        self.process.wait(timeout=30)

    def sql(self, text: str) -> list[list[str]]:
        done = subprocess.run(["psql", "-XAtq", "-c", text, self.url], check=True, stdout=subprocess.PIPE, text=True)
        return [line.split("|") for line in done.stdout.splitlines()]

    def remove(self) -> None:
        self.crash()
        shutil.rmtree(self.folder)


class Wire:
    """Passes a replica's connections on to the database, but for the next commit that `trap` describes."""

    def __init__(self, database: Postgres) -> None:
        self.target, folder = database.folder / SOCKET, Path(tempfile.mkdtemp(dir=database.folder))
        self.url, self.listener = url(folder), socket.create_server(str(folder / SOCKET), family=socket.AF_UNIX)
        self.fault, self.caught, self.released, self.answered = None, *(threading.Event() for _ in range(3))
        threading.Thread(target=self._accept, daemon=True).start()

    def trap(self, fault: str, holding: str = "") -> None:
        """`stall` keeps the commit's last byte until `release`. `delay` also hangs up on the replica. `mute` lets the
        commit happen, and hangs up in place of the answer."""
        for event in (self.caught, self.released, self.answered):
            event.clear()
        self.mark, self.fault = holding.encode().hex().encode(), fault

    def release(self) -> None:
        self.released.set()
        assert self.answered.wait(30)

    def _accept(self) -> None:
        with contextlib.suppress(OSError):
            while True:
                threading.Thread(target=self._serve, args=[self.listener.accept()[0]], daemon=True).start()

    def _serve(self, replica: socket.socket) -> None:
        trapped = []
        with contextlib.suppress(OSError), replica, socket.socket(socket.AF_UNIX) as database:
            database.connect(str(self.target))
            answers = threading.Thread(target=self._answer, args=[database, replica, trapped], daemon=True)
            answers.start()
            while data := replica.recv(1 << 20):
                if self.fault and b"WITH writes" in data and self.mark in data:
                    fault, self.fault = self.fault, None
                    trapped.append(fault)
                    database.sendall(data[:-1])
                    data = data[-1:]
                    if fault == "delay":
                        replica.shutdown(socket.SHUT_RDWR)
                    self.caught.set()
                    if fault != "mute":
                        self.released.wait()
                database.sendall(data)
            database.shutdown(socket.SHUT_WR)
            answers.join()

    def _answer(self, database: socket.socket, replica: socket.socket, trapped: list[str]) -> None:
        with contextlib.suppress(OSError):
            while data := database.recv(1 << 20):
                fault = trapped.pop() if trapped else None
                if fault:
                    self.answered.set()
                if fault == "mute":
                    break
                replica.sendall(data)
        with contextlib.suppress(OSError):
            replica.shutdown(socket.SHUT_RDWR)
