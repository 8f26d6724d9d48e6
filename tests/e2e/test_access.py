"""TLS, mutual TLS and tokens, from Python and from the command line."""
import os
import ssl
import subprocess
import urllib.error
import urllib.request

import grpc
import pytest
from conftest import NO_PROXY
from muster.v1 import service_pb2
from service import Instance, refusal, request

ADMIN, READER, NORTH = "admin-0123456789abcdef", "reader-0123456789abcdef", "north-0123456789abcdef"
TOKENS = f"# Dispatch\r\nread-write {ADMIN}\r\n\r\nread-only\t{READER}\r\nread-write {NORTH} north/\r\n"
READS = {"Explain", "PreviewChanges", "GetInstance", "ListInstances", "GetAllocation",
         "WatchAllocation", "ExportInstance"}


@pytest.fixture(scope="module")
def keys(tmp_path_factory):
    """Self-signed certificates for 127.0.0.1, and the tokens."""
    folder = tmp_path_factory.mktemp("keys")
    for name in ("server", "client", "stranger"):
        subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes",
                        "-subj", f"/CN={name}", "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", f"{name}.key",
                        "-out", f"{name}.pem"], cwd=folder, check=True, capture_output=True)
    (folder / "tokens").write_text(TOKENS)
    return folder


def tls_flags(keys):
    return ["--tls-cert", keys / "server.pem", "--tls-key", keys / "server.key"]


@pytest.fixture
def guarded(start_server, keys):
    server = start_server(*tls_flags(keys), "--tokens", keys / "tokens", "--log-level", "debug")
    for name in ("north/1", "south"):
        Instance(connect(server, keys, ADMIN), name).create([{"id": "z"}]).allocation()
    yield server
    assert "0123456789abcdef" not in server.log_path.read_text()


def connect(server, keys, token=None, client=None):
    pair = [(keys / f"{client}.{kind}").read_bytes() for kind in ("key", "pem")] if client else []
    credentials = grpc.ssl_channel_credentials((keys / "server.pem").read_bytes(), *pair)
    if token:
        credentials = grpc.composite_channel_credentials(credentials, grpc.access_token_call_credentials(token))
    server.channels.append(grpc.secure_channel(server.address, credentials, NO_PROXY))
    return server.channels[-1]


def https_get(server, keys, path, token=None, client=None):
    context = ssl.create_default_context(cafile=keys / "server.pem")
    if client:
        context.load_cert_chain(keys / f"{client}.pem", keys / f"{client}.key")
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), urllib.request.HTTPSHandler(context=context))
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    with opener.open(urllib.request.Request(f"https://{server.http}{path}", headers=headers), timeout=30) as response:
        return response.read().decode()


NEEDED = {"Explain": {"agent": "z"}, "PreviewChanges": {"changes": [{"advance_clock": {"by": 1}}]}}


def outcome(channel, method, name):
    """The code that a call of any method ends with."""
    call = getattr(Instance(channel).stub, method.name)
    message = request(method.name, **({} if method.name == "ListInstances" else {"instance": name}),
                      **NEEDED.get(method.name, {}))
    try:
        answer = call(iter([message]) if method.name == "StreamChanges" else message, timeout=60)
        answer = next(answer) if method.name in ("StreamChanges", "WatchAllocation") else answer
    except grpc.RpcError as error:
        return error.code().name
    return "PERMISSION_DENIED" if method.name == "StreamChanges" and answer.fault.code == 7 else "OK"


def test_every_method_checks_the_token(guarded, keys):
    channels = {token: connect(guarded, keys, token) for token in (None, ADMIN[:-1], READER, NORTH)}
    for method in service_pb2.DESCRIPTOR.services_by_name["AllocationService"].methods:
        outcomes = [outcome(channel, method, "south") for channel in channels.values()]
        assert outcomes == ["UNAUTHENTICATED", "UNAUTHENTICATED", "OK" if method.name in READS else "PERMISSION_DENIED",
                            "OK" if method.name == "ListInstances" else "PERMISSION_DENIED"], method.name


def test_a_prefix_limits_what_a_token_changes_and_sees(guarded, keys):
    north = Instance(connect(guarded, keys, NORTH), "north/1")
    assert north.AddAgent(agent={"id": "a"}).revision == 2
    for prefix, names in [("", ["north/1"]), ("no", ["north/1"]), ("north/2", []), ("s", [])]:
        listed = north.stub.ListInstances(request("ListInstances", prefix=prefix))
        assert [summary.instance for summary in listed.instances] == names
    metrics = https_get(guarded, keys, "/metrics", NORTH)
    assert '"north/1"' in metrics and "south" not in metrics and "south" in https_get(guarded, keys, "/metrics", READER)


def test_the_console_reads_over_tls_with_a_token(guarded, keys):
    listed = https_get(guarded, keys, "/api/instances", NORTH)
    assert '"north/1"' in listed and "south" not in listed
    assert "<title>Muster</title>" in https_get(guarded, keys, "/")


def test_health_needs_no_token_and_metrics_do(guarded, keys):
    assert https_get(guarded, keys, "/healthz") == https_get(guarded, keys, "/readyz") == "ok\n"
    for token in (None, "wrong"):
        with pytest.raises(urllib.error.HTTPError, match="401"):
            https_get(guarded, keys, "/metrics", token)
    assert refusal(Instance(guarded.channel(), "south").GetInstance)[0] == "UNAVAILABLE"


def test_mutual_tls_admits_only_known_clients(muster, start_server, keys):
    server = start_server(*tls_flags(keys), "--tls-client-ca", keys / "client.pem")
    Instance(connect(server, keys, client="client")).create()
    assert "muster_instances 1" in https_get(server, keys, "/metrics", client="client")
    for client in (None, "stranger"):
        assert refusal(Instance(connect(server, keys, client=client)).GetInstance)[0] == "UNAVAILABLE"
        with pytest.raises(OSError):
            https_get(server, keys, "/metrics", client=client)
    listing = [muster, "list", "--server", server.address, "--ca", "server.pem", "--retry-for", "0"]
    assert b"city" in subprocess.check_output([*listing, "--cert", "client.pem", "--key", "client.key"], cwd=keys)
    assert subprocess.run(listing, cwd=keys, capture_output=True).returncode == 1


def test_the_command_line_takes_a_token_from_a_file_or_the_environment(muster, guarded, keys, tmp_path):
    def run(*words, **variables):
        variables = {**os.environ, "MUSTER_SERVER": guarded.address, "MUSTER_CA": keys / "server.pem", **variables}
        done = subprocess.run([muster, *words], env=variables, capture_output=True, text=True, timeout=60)
        return done.stdout + done.stderr

    (tmp_path / "token").write_text(ADMIN + "\n")
    assert run("add", "agent", "south", "a", "--token-file", tmp_path / "token") == "south is at revision 2\n"
    assert run("add", "agent", "south", "b", MUSTER_TOKEN=READER) == "PERMISSION_DENIED: the token is read-only\n"
    assert run("list").startswith("UNAUTHENTICATED") and run("list", MUSTER_TOKEN="é\n").startswith("UNAUTHENTICATED")


def test_unsafe_or_broken_settings_stop_the_server_from_starting(muster, keys, tmp_path):
    def complaint(*flags):
        run = subprocess.run([muster, "serve", "--in-memory", "--listen", "127.0.0.1:0", *flags],
                             capture_output=True, text=True, timeout=30)
        assert run.returncode == 1
        return run.stderr

    # The refusal comes before any socket is opened.
    for flags in ([], tls_flags(keys), ["--tokens", keys / "tokens"]):
        assert "0.0.0.0:0 is beyond loopback" in complaint("--http", "0.0.0.0:0", *flags)
    assert "needs both --tls-cert and --tls-key" in complaint("--tls-cert", keys / "server.pem")
    assert "is not the key of" in complaint("--tls-cert", keys / "server.pem", "--tls-key", keys / "client.key")
    assert "no usable PEM certificate" in complaint("--tls-cert", keys / "tokens", "--tls-key", keys / "server.key")
    for text, cause in [(f"{ADMIN} read-write", "line 1: expected"), ("# none", "no token"),
                        ("\nread-only short", "line 2: a token has at least 16"),
                        (TOKENS * 2, "line 7: the token is on")]:
        (tmp_path / "tokens").write_text(text)
        message = complaint("--tokens", tmp_path / "tokens")
        assert cause in message and ADMIN not in message
