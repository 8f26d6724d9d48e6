"""The console's routes, and the demo that points to them. tests/console has the page itself, in a browser."""
import contextlib
import http.client
import json
import os
import pty
import re
import signal
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from conftest import fetch, wait_until
from service import Instance, at

MOST_WATCHES = 32
FIRE = {"id": "fire", "location": at(30, 40), "workload": 60, "deadline": 100}
DATA_ROUTES = ["problem?", "allocation?", "watch?", "explain?agent=engine&"]


def get(server, path, method="GET", **headers):
    connection = http.client.HTTPConnection(server.http, timeout=30)
    connection.request(method, path, headers=headers)
    return connection.getresponse()


def error_of(response):
    return response.status, json.load(response)["error"]["message"]


def next_message(stream):
    return json.loads(next(line for line in stream if line.strip()))


def subscribers(server):
    return int(re.search(r"^muster_subscribers\S* (\d+)", server.get("/metrics"), re.MULTILINE)[1])


@pytest.fixture
def city(server):
    instance = Instance(server.channel()).create([{"id": "engine", "location": at(0), "speed": 2}], [FIRE])
    instance.allocation()
    return instance


def test_routes_give_the_services_answers_as_json(server, city):
    assert json.load(get(server, "/api/instances"))["instances"][0]["instance"] == "city"
    assert json.load(get(server, "/api/problem?instance=city"))["problem"]["tasks"][0]["id"] == "fire"
    assert json.load(get(server, "/api/allocation?instance=city"))["allocation"]["assignments"] == [
        {"agent": "engine", "task": "fire", "start": 25, "end": 85}]
    explained = json.load(get(server, "/api/explain?instance=city&task=fire"))["explanation"]
    assert explained["summary"] == city.Explain(task="fire").explanation.summary


def test_page_comes_with_a_strict_policy(server):
    page = get(server, "/")
    policy = page.headers["Content-Security-Policy"]
    assert page.status == 200 and "default-src 'none'" in policy and "unsafe" not in policy
    assert get(server, "/console/absent.js").status == 404


def test_bad_requests_are_refused_with_the_cause(server, city):
    for route in DATA_ROUTES:
        status, message = error_of(get(server, f"/api/{route}instance=nowhere"))
        assert status == 404 and "nowhere" in message
        assert get(server, f"/api/{route}instance=%FF").status == 400
        assert get(server, f"/api/{route}instance=city", "POST", **{"Content-Length": "0"}).status == 404
    assert error_of(get(server, "/api/explain?instance=city")) == (400, "give either `task` or `agent`")
    assert "after_sequence" in error_of(get(server, "/api/watch?instance=city&after_sequence=-1"))[1]


def test_watch_streams_resumes_and_says_why_it_ended(server, city):
    stream = get(server, "/api/watch?instance=city")
    snapshot = next_message(stream)
    city.RemoveTask(id="fire")
    update = next_message(stream)
    assert snapshot["snapshot"] and update["removed"] == snapshot["added"]
    resumed = get(server, f"/api/watch?instance=city&after_sequence={snapshot['sequence']}&epoch={snapshot['epoch']}")
    assert next_message(resumed) == update
    city.DeleteInstance()
    assert json.loads(stream.read().split(b"\n")[-2])["error"]["code"] == 5


def test_watches_are_bounded_and_end_with_their_callers(server, city):
    streams = [get(server, "/api/watch?instance=city") for _ in range(MOST_WATCHES)]
    assert error_of(get(server, "/api/watch?instance=city")) == (
        429, "the console already has its most open watches, 32")
    assert server.get("/readyz") == "ok\n" and get(server, "/api/instances").status == 200
    assert subscribers(server) == MOST_WATCHES
    for stream in streams:
        stream.close()
    wait_until(lambda: subscribers(server) == 0)
    assert get(server, "/api/watch?instance=city").status == 200


def test_server_stops_with_watches_open_and_unread(server, city):
    streams = [get(server, "/api/watch?instance=city") for _ in range(MOST_WATCHES - 1)]
    host, port = server.http.split(":")
    with socket.create_connection((host, int(port))) as silent:
        silent.sendall(b"GET /api/watch?instance=city HTTP/1.1\r\n\r\n")
        wait_until(lambda: subscribers(server) == len(streams) + 1)
        assert server.stop() == 0


@pytest.mark.parametrize("attempt", range(3))
def test_server_stops_cleanly_while_calls_keep_coming(server, city, attempt):
    answered = []

    def keep_calling(route):
        with contextlib.suppress(OSError, http.client.HTTPException):
            while True:
                with get(server, f"/api/{route}instance=city") as response:
                    answered.append(response.status)

    with ThreadPoolExecutor(len(DATA_ROUTES)) as pool:
        pool.map(keep_calling, DATA_ROUTES)
        wait_until(lambda: len(answered) >= 20)
        assert server.stop() == 0


def test_tokens_cover_every_data_route(start_server, tmp_path):
    token = "north-0123456789abcdef"
    (tmp_path / "tokens").write_text(f"read-only {token} north/\n")
    server = start_server("--tokens", "tokens", "--log-level", "debug")
    for route in ["instances?", *DATA_ROUTES]:
        for headers in ({}, {"Authorization": "Bearer wrong"}, {"Authorization": "Bearer \xe9\x01"}):
            refused = get(server, f"/api/{route}instance=north/1", **headers)
            assert (refused.status, refused.headers["WWW-Authenticate"]) == (401, "Bearer")
    for route in DATA_ROUTES:
        assert get(server, f"/api/{route}instance=south", Authorization=f"Bearer {token}").status == 403
        assert get(server, f"/api/{route}instance=north/1", Authorization=f"Bearer {token}").status == 404
    assert get(server, "/").status == 200
    assert token not in server.log_path.read_text()


def test_demo_on_a_terminal_stays_up_until_interrupted(muster):
    screen, terminal = pty.openpty()
    demo = subprocess.Popen([muster, "demo", "--incidents", "3", "--pace", "0"], stdout=terminal)
    os.close(terminal)
    with open(screen) as lines:
        try:
            address = next(found[1] for line in lines if (found := re.search(r"at (\S+) until Ctrl-C", line)))
            wait_until(lambda: '"tasks"' in fetch(f"{address}api/instances"))
            demo.send_signal(signal.SIGINT)
            assert demo.wait(timeout=30) == 0
        finally:
            demo.kill()
