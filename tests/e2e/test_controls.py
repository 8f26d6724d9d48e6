"""A dispatcher's controls, explanations and previews, through the API and the command line."""
import json

import pytest
from muster.v1 import explanation_pb2
from service import Instance, at, refusal, rows
from test_cli import Cli

AGENTS = [{"id": "a", "location": at(0)}, {"id": "b", "location": at(100)}]
FIRE = {"id": "x", "location": at(10), "workload": 50, "deadline": 500}


@pytest.fixture
def city(server):
    return Instance(server.channel()).create(AGENTS, [FIRE])


def test_a_pin_and_a_forbid_are_published_and_undone(city):
    def after(agent, rule):
        return rows(city.allocation(city.SetPair(agent=agent, task="x", rule=rule)).assignments)

    assert after("b", "PAIR_RULE_PINNED") == {("b", "x", 90, 140)}
    assert list(city.GetInstance().problem.tasks[0].pinned) == ["b"]
    assert after("b", "PAIR_RULE_FORBIDDEN") == {("a", "x", 10, 60)}
    assert after("a", "PAIR_RULE_FORBIDDEN") == set()
    assert after("b", "PAIR_RULE_FREE") == {("b", "x", 90, 140)}


@pytest.mark.parametrize("method, fields, code, words", [
    ("SetPair", {"agent": "a", "task": "x"}, "INVALID_ARGUMENT", "rule is missing"),
    ("SetPair", {"agent": "c", "task": "x", "rule": "PAIR_RULE_FREE"}, "NOT_FOUND", 'agent "c"'),
    ("AddTask", {"task": {**FIRE, "id": "y", "deadline": 60, "pinned": ["b"]}}, "FAILED_PRECONDITION",
     'pinned agent "b" would arrive at 90, too late for the deadline of 60'),
    ("AddTask", {"task": {"id": "y", "pinned": ["a"], "forbidden": ["a"]}}, "INVALID_ARGUMENT", "is forbidden too"),
    ("AddTask", {"task": {"id": "y", "forbidden": ["a", "a"]}}, "INVALID_ARGUMENT", 'names "a" twice'),
    ("AddTask", {"task": {"id": "y", "tier": 10}}, "INVALID_ARGUMENT", "tier is 10, outside 0..9"),
    ("AddTask", {"task": {"id": "y", "location": {"place": "p"}}}, "NOT_FOUND", 'location.place "p"'),
    ("AddTask", {"task": {"id": "y", "skills": [{"name": "s", "count": 2}]}}, "INVALID_ARGUMENT", "would be ignored"),
    ("AddAgent", {"agent": {"id": "c", "max_silence": 0}}, "INVALID_ARGUMENT", "max_silence is 0"),
    ("AddAgent", {"agent": {"id": "c", "base": {"latitude": 1}}}, "INVALID_ARGUMENT", "base.latitude"),
    ("UpdateTravel", {}, "INVALID_ARGUMENT", "all empty"),
    ("UpdateTravel", {"places": [{"id": "p"}]}, "INVALID_ARGUMENT", "places[0].location is missing"),
    ("UpdateTravel", {"travel_times": [{"origin": "p", "destination": "q", "seconds": 1e12}]}, "INVALID_ARGUMENT",
     "set unreachable"),
    ("SetSolver", {"switching_cost": -1}, "INVALID_ARGUMENT", "switching_cost"),
    ("Explain", {}, "INVALID_ARGUMENT", "task or agent is missing"),
    ("Explain", {"task": "y"}, "NOT_FOUND", 'task "y"'),
    ("PreviewChanges", {"changes": [{"remove_agent": {"id": "c"}}]}, "NOT_FOUND", 'changes[0] agent "c"'),
    ("PreviewChanges", {"changes": [{"remove_agent": {"id": "a"}}], "time_limit": 0}, "INVALID_ARGUMENT", "time_limit"),
])
def test_what_cannot_work_is_refused_by_name(city, method, fields, code, words):
    before = city.GetInstance()
    refused, message = refusal(getattr(city, method), **fields)
    assert refused == code and words in message
    assert city.GetInstance() == before


def test_a_preview_is_what_the_batch_then_does_and_leaves_no_trace(city):
    changes = [{"update_agent": {"agent": {"id": "a", "unavailable": True}}},
               {"add_task": {"task": {"id": "y", "location": at(90), "workload": 5, "deadline": 20, "priority": 3}}}]
    before = city.allocation()
    preview = city.PreviewChanges(changes=changes)
    assert (preview.objective_before, preview.objective, preview.cut_short) == (1, 4, False)
    assert city.allocation().assignments == before.assignments and city.GetInstance().revision == 1
    after = city.allocation(city.ApplyChanges(changes=changes, expected_revision=preview.revision))
    assert rows(after.assignments) == rows(before.assignments) - rows(preview.removed) | rows(preview.added)
    assert after.objective == preview.objective
    ahead = city.PreviewChanges(changes=[{"advance_clock": {"by": 500}}])
    assert [outcome.task for outcome in ahead.outcomes] == ["y", "x"] and city.GetInstance().time == 0


def test_an_explanation_follows_the_change_before_it(city):
    city.UpdateTask(task={"id": "x", "skills": [{"name": "dive"}]})
    answer = city.Explain(task="x", runners_up=1)
    assert (answer.revision, answer.explanation.reason) == (2, explanation_pb2.REASON_NO_SKILL)
    assert [(pair.agent, pair.arrival) for pair in answer.explanation.runners_up] == [("a", 10)]


def test_controls_and_travel_times_outlive_a_kill(start_server):
    server = start_server()
    city = Instance(server.channel()).create()
    city.UpdateTravel(places=[{"id": name, "location": at(x)} for name, x in (("p", 0), ("q", 100), ("r", 7))],
                      travel_times=[{"origin": "p", "destination": end, "seconds": 20} for end in "qr"])
    city.UpdateTravel(remove_places=["r"])
    city.AddAgent(agent={"id": "a", "location": {"place": "p"}, "base": {"place": "p"}, "max_silence": 60})
    city.AddTask(task={**FIRE, "location": {"place": "q"}, "pinned": ["a"], "tier": 2})
    city.AdvanceClock(by=5)
    before = city.allocation(city.UpdateAgent(agent={"id": "a"}, update_mask="id")), city.GetInstance()
    assert rows(before[0].assignments) == {("a", "x", 20, 70)} and len(before[1].problem.travel_times) == 1
    server.kill()
    city = Instance(start_server().channel())
    assert (city.allocation().assignments, city.GetInstance()) == (before[0].assignments, before[1])
    assert city.allocation(city.AdvanceClock(to=64)).assignments
    assert not city.allocation(city.AdvanceClock(to=65)).assignments


def test_the_command_line_has_them_all(muster, server, city):
    cli = Cli(muster, server.address)

    def pairs():
        revision = cli.json("show", "city")["revision"]
        return [(row["agent"], row["task"], row["start"])
                for row in cli.json("allocation", "city", "--min-revision", revision)["assignments"]]

    cli.run("pin", "city", "b", "x")
    assert pairs() == [("b", "x", 90)]
    assert '"x" has "b", with "b" pinned' in cli.run("explain", "task", "city", "x").stdout
    cli.run("free", "city", "b", "x")
    cli.run("forbid", "city", "a", "x")
    roads = {"places": [{"id": "p", "location": at(100)}, {"id": "q", "location": at(10)}],
             "travelTimes": [{"profile": "van", "origin": "p", "destination": "q", "seconds": 33}]}
    cli.run("travel", "city", "-", stdin=json.dumps(roads))
    cli.run("update", "task", "city", "x", "--place", "q", "--tier", 2, "--skill", "dive=1")
    cli.run("update", "agent", "city", "b", "--place", "p", "--profile", "van", "--skill", "dive=1", "--base-xy", "9,0",
            "--shift-end", 900, "--max-silence", 600)
    cli.run("update", "agent", "city", "b", "--heartbeat")
    cli.run("set-solver", "city", "--switching-cost", 0.5)
    assert pairs() == [("b", "x", 33)]
    assert "from 1 to 0" in cli.run("preview", "city", "-", stdin='[{"removeAgent": {"id": "b"}}]').stdout
    cli.run("update", "agent", "city", "b", "--unavailable", "yes")
    assert cli.json("explain", "agent", "city", "b")["explanation"]["reason"] == "REASON_OFF_DUTY"
    assert json.loads(cli.run("show", "city", "--problem").stdout)["travelTimes"] == roads["travelTimes"]
