"""Metrics, health, reflection, logs, flags and shutdown."""
import json
import re
import socket
import subprocess
import urllib.error
import urllib.parse

from conftest import fetch, wait_until
from service import Instance, at, refusal

AGENTS = [{"id": "a", "location": at(0)}]
TASKS = [{"id": "near", "location": at(3), "workload": 5, "deadline": 50},
         {"id": "far", "location": at(900), "deadline": 50}]


def samples(server):
    lines = [line.rsplit(" ", 1) for line in server.get("/metrics").splitlines() if not line.startswith("#")]
    return {name: float(value) for name, value in lines}


def test_metrics_follow_the_instance_and_go_with_it(server):
    city = Instance(server.channel()).create(AGENTS, TASKS, solver="d-cts")
    stats = city.allocation().stats
    stream = city.WatchAllocation()
    next(stream)
    refusal(city.RemoveTask, id="none")
    expected = {"messages_total": stats.messages, "message_bytes_total": stats.bytes, "nccc_total": stats.nccc,
                "objective": 1, "agents": 1, "tasks": 2, "unassigned_tasks": 1, "reassignments_total": 0,
                "subscribers": 1}
    found = samples(server)
    assert {name: found[f'muster_{name}{{instance_name="city"}}'] for name in expected} == expected
    assert found['muster_rpcs_total{code="NOT_FOUND",method="RemoveTask"}'] == 1
    assert found['muster_rpcs_total{code="OK",method="CreateInstance"}'] == 1
    assert found['muster_allocation_latency_seconds_count{model="deadline"}'] == 1
    subprocess.run(["promtool", "check", "metrics"], input=server.get("/metrics"), text=True, check=True)

    stream.cancel()
    wait_until(lambda: samples(server)['muster_subscribers{instance_name="city"}'] == 0)
    city.DeleteInstance()
    assert '"city"' not in server.get("/metrics") and samples(server)["muster_instances"] == 0


def test_prometheus_scrapes_the_server(server, tmp_path):
    Instance(server.channel()).create(AGENTS, TASKS).allocation()
    job = {"job_name": "muster", "scrape_interval": "200ms", "static_configs": [{"targets": [server.http]}]}
    (tmp_path / "prometheus.yml").write_text(json.dumps({"scrape_configs": [job]}))
    with socket.create_server(("127.0.0.1", 0)) as spare:
        address = f"127.0.0.1:{spare.getsockname()[1]}"

    def scraped():
        query = urllib.parse.urlencode({"query": 'muster_tasks{instance_name="city"}'})
        try:
            return json.loads(fetch(f"http://{address}/api/v1/query?{query}"))["data"]["result"]
        except urllib.error.URLError:
            return None

    with subprocess.Popen(["prometheus", "--config.file=prometheus.yml", "--storage.tsdb.path=data",
                           f"--web.listen-address={address}"], cwd=tmp_path, stderr=subprocess.DEVNULL) as prometheus:
        try:
            assert wait_until(scraped, 60)[0]["value"][1] == "2"
        finally:
            prometheus.kill()


def test_health_and_reflection_are_served(server):
    assert server.get("/healthz") == server.get("/readyz") == "ok\n"
    name = b"muster.v1.AllocationService"
    # These messages are written by hand: a tag, then a length or a number.
    check = server.channel().unary_unary("/grpc.health.v1.Health/Check")
    serving = b"\x08\x01"
    assert check(b"") == check(b"\x0a" + bytes([len(name)]) + name) == serving
    reflect = server.channel().stream_stream("/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo")
    list_services, file_containing_symbol = b"\x3a\x00", b"\x22" + bytes([len(name)]) + name
    services, file = reflect(iter([list_services, file_containing_symbol]))
    assert name in services and b"WatchAllocationRequest" in file


def test_logs_are_json_lines_and_flags_come_from_the_environment(start_server):
    server = start_server(env={"MUSTER_LOG_LEVEL": "debug"})
    refusal(Instance(server.channel()).create().RemoveAgent, id='x"\n\x9b')
    entry = next(entry for entry in server.log() if entry.get("method") == "RemoveAgent")
    assert (entry["level"], entry["event"], entry["code"]) == ("debug", "rpc", "NOT_FOUND")
    assert re.fullmatch(r"\d{4}-\d\d-\d\dT[\d:.]+Z", entry["time"]) and "\x9b" not in server.log_path.read_text()


def test_sigterm_ends_streams_with_unavailable_and_exits_cleanly(server):
    stream = Instance(server.channel()).create().WatchAllocation()
    next(stream)
    assert server.stop() == 0
    assert refusal(next, stream) == ("UNAVAILABLE", "the server is shutting down")
    assert server.log()[-1]["event"] == "stopped"


def test_a_port_in_use_is_reported(muster, server):
    for listen, http in [(server.address, "127.0.0.1:0"), ("127.0.0.1:0", server.http)]:
        run = subprocess.run([muster, "serve", "--listen", listen, "--http", http], capture_output=True, text=True,
                             timeout=30)
        assert run.returncode == 1 and "the port is in use" in run.stderr
