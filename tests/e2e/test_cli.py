"""The verbs of `muster`, against a real server."""

import json
import os
import re
import socket
import subprocess

import pytest

PLANE = {
    "config": {"model": "MODEL_DEADLINE", "solver": "nearest"},
    "agents": [{"id": "a", "location": {"x": 0, "y": 0}}, {"id": "b", "location": {"x": 1000, "y": 0}}],
}


class Cli:
    def __init__(self, program, address):
        self.program = str(program)
        self.environment = {**os.environ, "MUSTER_SERVER": address}

    def run(self, *arguments, stdin="", status=0):
        done = subprocess.run([self.program, *map(str, arguments)], input=stdin, env=self.environment,
                              capture_output=True, text=True, timeout=60)
        assert done.returncode == status, done.stderr
        return done

    def json(self, *arguments, **options):
        return json.loads(self.run(*arguments, "--json", **options).stdout)

    def refusal(self, *arguments, status=1, **options):
        done = self.run(*arguments, status=status, **options)
        assert done.stdout == ""
        return done.stderr


@pytest.fixture
def cli(muster, server):
    return Cli(muster, server.address)


@pytest.fixture
def city(cli, request):
    """An instance of PLANE at revision 1."""
    name = "cli/" + request.node.originalname
    assert cli.json("create", name, "-", stdin=json.dumps(PLANE)) == {"revision": "1"}
    yield name
    assert cli.run("delete", name).stdout == f"{name} is deleted\n"


def test_a_task_is_assigned_worked_on_and_completed(cli, city):
    added = cli.run("add", "task", city, "fire", "--xy", "-3,4", "--workload", 20, "--deadline", 100)
    assert added.stdout == f"{city} is at revision 2\n"
    # a is 5 away at speed 1, and then works for 20.
    assert cli.json("allocation", city)["assignments"] == [{"agent": "a", "task": "fire", "start": 5, "end": 25}]
    assert re.search(r"^a +fire +5 +25$", cli.run("allocation", city).stdout, re.MULTILINE)

    cli.run("advance", city, "--by", 10)
    cli.run("allocation", city)
    shown = cli.json("show", city)
    assert (shown["time"], shown["revision"], shown["problem"]["tasks"][0]["workload"]) == (10, "3", 15)

    cli.run("complete", city, "fire")
    allocation = cli.json("allocation", city)
    assert (allocation["assignments"], allocation["objective"], allocation["counts"]["completed"]) == ([], 1, "1")
    assert allocation["stats"]["reassignments"] == "0"


def test_update_changes_only_what_is_named(cli, city):
    def agent():
        return next(it for it in cli.json("show", city)["problem"]["agents"] if it["id"] == "b")

    cli.run("update", "agent", city, "b", "--speed", 0, "--work-rate", 3)
    assert (agent()["speed"], agent()["workRate"], agent()["location"]["x"]) == (0, 3, 1000)
    cli.run("update", "agent", city, "b", "--xy", "7,8", "--reset", "work-rate")
    assert (agent()["speed"], agent().get("workRate", 1), agent()["location"]) == (0, 1, {"x": 7, "y": 8})
    assert "nothing to change" in cli.refusal("update", "agent", city, "b")
    assert "both given and named" in cli.refusal("update", "agent", city, "b", "--speed", 1, "--reset", "speed")

    cli.run("add", "task", city, "t", "--fields", '{"workload": 5, "deadline": 50, "priority": 2}', "--priority", 4)
    cli.run("update", "task", city, "t", "--deadline", 60)
    task = cli.json("show", city)["problem"]["tasks"][0]
    assert (task["workload"], task["deadline"], task["priority"]) == (5, 60, 4)


def test_remove_and_set_solver(cli, city):
    cli.run("add", "agent", city, "c", "--xy", "1,1")
    cli.run("add", "task", city, "t", "--workload", 5, "--deadline", 50)
    cli.run("remove", "agent", city, "a")
    cli.run("remove", "task", city, "t")
    cli.run("set-solver", city, "d-cts", "--seed", 9)
    problem = json.loads(cli.run("show", city, "--problem").stdout)
    assert sorted(agent["id"] for agent in problem["agents"]) == ["b", "c"]
    assert "tasks" not in problem
    assert (problem["config"]["solver"], problem["config"]["seed"]) == ("d-cts", "9")


def test_groups_reach_the_server(cli, city):
    # Only the capacity model has groups.
    cli.run("add", "task", city, "t", "--workload", 5, "--deadline", 50)
    assert "group" in cli.refusal("add", "group", city, "g", "t", "--count", 1)
    assert "group" in cli.refusal("remove", "group", city, "g")


def test_a_batch_is_applied_whole_or_not_at_all(cli, city):
    batch = [{"removeAgent": {"id": "a"}}, {"removeAgent": {"id": "nobody"}}]
    assert re.match(r'NOT_FOUND: .*"nobody"', cli.refusal("apply", city, "-", stdin=json.dumps(batch)))
    assert cli.json("apply", city, "-", stdin=json.dumps({"changes": batch[:1]})) == {"revision": "2"}
    assert 'for instance "other"' in cli.refusal("apply", city, "-", stdin='{"instance": "other"}')


def test_request_ids_and_expected_revisions(cli, city):
    for _ in range(2):
        assert cli.json("advance", city, "--by", 5, "--request-id", "once") == {"revision": "2"}
    assert cli.json("allocation", city)["time"] == 5
    assert cli.refusal("advance", city, "--to", 9, "--expected-revision", 0).startswith("ABORTED: ")
    assert cli.json("advance", city, "--to", 9, "--expected-revision", 2) == {"revision": "3"}


def test_list_and_flags_that_override_a_file(cli, city, tmp_path):
    path = tmp_path / "problem.json"
    path.write_text(json.dumps({"config": {"model": "MODEL_DEADLINE", "seed": 7}}), encoding="utf-8-sig")
    cli.run("create", city + "/2", path, "--seed", 0, "--solver", "d-cts", "--start-time", 30, "--metric", "haversine")
    config = cli.json("show", city + "/2")["problem"]["config"]
    assert (config.get("seed", "0"), config["metric"]) == ("0", "METRIC_HAVERSINE")
    cli.run("allocation", city + "/2")
    assert [it["instance"] for it in cli.json("list", "--prefix", city)["instances"]] == [city, city + "/2"]
    assert re.search(r"/2 +deadline +d-cts +manual +30 +1 ", cli.run("list", "--prefix", city).stdout)
    cli.run("delete", city + "/2")
    assert cli.json("list", "--prefix", city + "/")["instances"] == []


def test_watch_streams_one_agents_updates_until_the_instance_goes(cli):
    name = "cli/watched"
    cli.run("create", name, "-", stdin=json.dumps(PLANE))
    with subprocess.Popen([cli.program, "watch", name, "--agent", "b", "--json"], env=cli.environment,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as watch:
        try:
            assert json.loads(watch.stdout.readline())["snapshot"]
            for task, x in ("near-a", 1), ("near-b", 998):
                cli.run("add", "task", name, task, "--xy", f"{x},0", "--workload", 3, "--deadline", 50)
            added = json.loads(watch.stdout.readline())["added"]
            assert added == [{"agent": "b", "task": "near-b", "start": 2, "end": 5}]
            assert re.search(r"\+ +a +near-a +from 1 to 4", cli.run("watch", name, "--updates", 1).stdout)
            cli.run("delete", name)
            assert watch.wait(timeout=60) == 1
            assert watch.stderr.read().startswith("NOT_FOUND: ")
        finally:
            watch.kill()


def test_ids_stay_text_on_the_terminal(cli, city):
    task = "x\x1b[2J\ny"
    cli.run("add", "task", city, task, "--workload", 5, "--deadline", 50)
    outputs = [cli.run("allocation", city).stdout, cli.run("show", city).stdout,
               cli.run("watch", city, "--updates", 1).stdout]
    assert all(r"x\x1b[2J\ny" in output for output in outputs)
    assert "\x1b" not in cli.refusal("remove", "agent", city, task)
    assert cli.json("allocation", city)["assignments"][0]["task"] == task


@pytest.mark.parametrize("text, cause", [
    ("", "the file is empty"),
    ('{"config": {"model": "MODEL_DEADLINE"},\n"agents": [\n{"id": "a"} {"id": "b"}]}', "line 3: not valid JSON"),
    ('{"tasks": [{"id": "t", "dedline": 5}]}', "dedline"),
    ('{"config": {"model": "MODEL_DEADLINES"}}', "MODEL_DEADLINES"),
])
def test_a_bad_problem_file_is_named_with_the_cause(cli, tmp_path, text, cause):
    path = tmp_path / "bad.json"
    path.write_text(text)
    error = cli.refusal("create", "cli/bad", path)
    assert error.startswith(f"INVALID_ARGUMENT: {path}: ") and cause in error


@pytest.mark.parametrize("arguments, cause", [
    (["frobnicate"], 'does not know "frobnicate"'),
    (["add"], "see `muster add --help`"),
    (["add", "agent", "x", "a", "--speed", "nan"], '--speed: "nan" is not a finite number'),
    (["add", "agent", "x", "a", "--at", "51.5"], "two numbers"),
    (["add", "agent", "x", "a\udcff"], "not UTF-8"),
    (["add", "group", "x", "g", "t", "--count", str(2**32)], "too large"),
    (["create", "x", "--model", "dead"], "not one of coalition, capacity, deadline, growth"),
    (["create", "x", "--seed", "-1"], "0 or more"),
])
def test_arguments_that_make_no_sense_exit_with_2(cli, arguments, cause):
    assert cause in cli.refusal(*arguments, status=2)


def test_an_absent_server_is_named(cli):
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{not_listening.getsockname()[1]}"
        error = cli.refusal("list", "--server", address, "--retry-for", 0)
    assert error.startswith("UNAVAILABLE: ") and address in error


def test_every_verbs_help_has_an_example(cli):
    listed = cli.run("--help").stdout.split("Instances on a server:")[1]
    verbs = re.findall(r"^  ([a-z-]+)  ", listed, re.MULTILINE)
    assert "set-solver" in verbs
    for verb in verbs:
        assert f"muster {verb}" in cli.run(verb, "--help").stdout.split("Examples:")[1]
