"""`muster import`, `replay` and `demo`, on files small enough to check by hand and on seeded ones."""

import json
import os
import pty
import random
import re
import signal
import subprocess
import time

import pytest

# On a meridian, 0.001 degrees are 111.2 m, which take 12 s at 10 m/s.
CALLS = """date,time,latitude,longitude,workload,firstPumpTime
2009-11-06,00:00:10,51.003,0,30,300
2009-11-05,00:00:00,51.001,0,20,100
2009-11-05,12:00:00,52,0,40,
"""
STATIONS = "name,latitude,longitude\nSoho,51,0\n"


def run(muster, *arguments, status=0):
    done = subprocess.run([muster, *map(str, arguments)], capture_output=True, text=True, timeout=120)
    assert done.returncode == status, done.stderr
    return done


def run_json(muster, *arguments):
    return json.loads(run(muster, *arguments, "--json").stdout)


@pytest.fixture
def small(tmp_path):
    (tmp_path / "calls.csv").write_text(CALLS)
    (tmp_path / "stations.csv").write_text(STATIONS)
    return [tmp_path / "calls.csv", "--stations", tmp_path / "stations.csv", "--agents", 1, "--speed", 10]


def write_calls(path, count, seconds):
    """`count` calls over a town some 10 km across, within `seconds` of the first midnight."""
    draw = random.Random(1)
    rows = [time.strftime("%Y-%m-%d,%H:%M:%S", time.gmtime(draw.randrange(seconds)))
            + f",{draw.uniform(51.4, 51.5):.5f},{draw.uniform(0, 0.15):.5f}" for _ in range(count)]
    path.write_text("\n".join(["date,time,latitude,longitude", *rows]))
    return path


def instances(muster, server, prefix):
    return run_json(muster, "list", "--server", server.address, "--prefix", prefix)["instances"]


def test_import_gives_a_task_for_each_record_in_call_order(muster, small):
    problem = json.loads(run(muster, "import", *small).stdout)
    assert problem["config"] == {"model": "MODEL_DEADLINE", "metric": "METRIC_HAVERSINE"}
    assert problem["agents"] == [{"id": "Soho-1", "location": {"latitude": 51, "longitude": 0}, "speed": 10}]
    # A deadline is the release + 600 + the workload.
    assert [(task["release"], task["workload"], task["deadline"]) for task in problem["tasks"]] == [
        (0, 20, 620), (43200, 40, 43840), (86410, 30, 87040)]


def test_import_defaults_and_workload_flags(muster, small):
    problem = run_json(muster, "import", small[0], "--workload", 7, "--response-target", 60)
    assert [agent["speed"] for agent in problem["agents"]] == [13.4] * 150
    assert [task["deadline"] - task["release"] for task in problem["tasks"]] == [67] * 3
    done = run(muster, "import", small[0], "--workload-column", "firstPumpTime")
    assert [task["workload"] for task in json.loads(done.stdout)["tasks"]][::2] == [100, 300]
    assert "1 row: the workload is drawn (line 4, column 6 (firstPumpTime)" in done.stderr
    assert "not a range" in run(muster, "import", small[0], "--workload", "300-10", status=2).stderr


def test_replay_measures_the_response_times(muster, small):
    done = run(muster, "replay", *small, "--solver", "nearest", "--json")
    result = json.loads(done.stdout)
    # The first call is 12 s from the station and the last 23 s (222.4 m) from there; the one 111 km away expires.
    assert (result["solver"], result["tasks"], result["completed"], result["expired"]) == ("nearest", 3, 2, 1)
    assert result["responseSeconds"] == {"count": 2, "median": 17.5, "p90": 21.9}  # 12 + 0.9 * 11
    assert result["recordedResponseSeconds"] == {"count": 2, "median": 200, "p90": 280}
    assert {"messages", "bytes", "nccc", "solveSeconds"} <= result["stats"].keys()
    assert done.stderr == ""


def test_replay_compares_solvers_on_a_server_and_leaves_nothing_there(muster, server, small):
    table = run(muster, "replay", *small, "--solver", "nearest,d-cts", "--server", server.address).stdout
    assert re.findall(r"^(\S+) +3 +2 \(66\.6%\) +18 s +22 s ", table, re.MULTILINE) == ["nearest", "d-cts"]
    error = run(muster, "replay", *small, "--solver", "nearest,d-ct", "--server", server.address, status=1).stderr
    assert '"d-ct"' in error
    assert instances(muster, server, "replay-") == []


def test_replay_leaves_an_existing_instance_alone(muster, server, small):
    target = ["--server", server.address]
    run(muster, "create", "replay/taken", "--model", "deadline", *target)
    assert run(muster, "replay", *small, "--instance", "replay/taken", *target, status=1).stderr.startswith("ALREADY")
    run(muster, "delete", "replay/taken", *target)


# The second has more calls in one second than fit in a batch.
@pytest.mark.parametrize("count, seconds", [(2000, 40000), (1200, 2)])
def test_replay_loses_no_outcome_and_agrees_with_solve(muster, tmp_path, count, seconds):
    scenario = [write_calls(tmp_path / "calls.csv", count, seconds), "--agents", 12]
    result = run_json(muster, "replay", *scenario, "--solver", "nearest")
    assert result["tasks"] == count and 0 < result["completed"] < count
    (tmp_path / "problem.json").write_text(run(muster, "import", *scenario).stdout)
    solved = run_json(muster, "solve", tmp_path / "problem.json", "--solver", "nearest")
    assert solved["objective"] == result["completed"]


def test_an_interrupted_replay_has_shown_progress_and_deletes_its_instance(muster, server, tmp_path):
    calls = write_calls(tmp_path / "calls.csv", 100000, 10**7)
    reader, terminal = pty.openpty()
    with subprocess.Popen([muster, "replay", calls, "--server", server.address, "--instance", "replay/cut"],
                          stdout=subprocess.PIPE, stderr=terminal) as replay:
        os.close(terminal)
        assert b"/100,000" in os.read(reader, 1000)
        replay.send_signal(signal.SIGINT)
        assert (replay.communicate(timeout=60)[0], replay.returncode) == (b"", 1)
    shown = b""
    while b"CANCELLED: interrupted" not in shown:
        shown += os.read(reader, 1000)  # Raises at the end of the output.
    os.close(reader)
    assert instances(muster, server, "replay/cut") == []


def test_demo_tells_what_becomes_of_every_incident(muster):
    output = run(muster, "demo", "--incidents", 40).stdout
    assert re.match(r"Muster is serving gRPC on 127\.0\.0\.1:\d+ and metrics on http://127\.0\.0\.1:\d+/", output)
    endings = dict(re.findall(r"^[\d:]{8}  (\S+) +(completed|expired)$", output, re.MULTILINE))
    served = set(re.findall(r"^[\d:]{8}  (\S+) +gets \S+, \d+ s away$", output, re.MULTILINE))
    completed = {task for task, ending in endings.items() if ending == "completed"}
    assert len(endings) == 40 and completed and completed <= served
    assert re.search(rf"^\S+ +40 +{len(completed)} \(", output, re.MULTILINE)
