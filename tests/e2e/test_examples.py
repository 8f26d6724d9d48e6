"""Everything in examples/, run as its README says."""
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import PROGRAM, ROOT
from muster.v1.explanation_pb2 import REASON_UNREACHABLE
from service import Instance, rows

EXAMPLES = ROOT / "examples"
OSRM = EXAMPLES / "osrm"
PLACES = ["north", "south", "market", "island"]
LOOPS = {"python": [sys.executable, EXAMPLES / "dispatch_loop.py"], "cpp": [Path(PROGRAM).with_name("dispatch_loop")]}


def run(*command, status=0):
    variables = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}  # For the generated client.
    done = subprocess.run(command, env=variables, capture_output=True, text=True, timeout=60)
    assert done.returncode == status, done.stderr
    return done.stderr if status else done.stdout


def fill_travel(server, response, *arguments, status=0):
    return run(sys.executable, OSRM / "fill_travel.py", "--server", server.address, "river", response, *arguments,
               status=status)


@pytest.fixture
def river(server):
    run(PROGRAM, "create", "river", OSRM / "river.json", "--server", server.address)
    return Instance(server.channel(), "river")


@pytest.mark.parametrize("language", LOOPS)
def test_dispatch_loop_serves_every_call_and_tidies_up(server, language):
    # At 10 a second, the trips of 1,000, 500 and 600 take 100, 50 and 60.
    for _ in range(2):
        assert run(*LOOPS[language], server.address).splitlines() == [
            "send engine-west to fire-1, arriving at 100",
            "send engine-east to crash-2, arriving at 110",
            "crash-2 completed at 260",
            "fire-1 completed at 300",
            "send engine-west to flood-3, arriving at 460",
            "flood-3 completed at 560"]


@pytest.mark.parametrize("language", LOOPS)
def test_dispatch_loop_leaves_anothers_instance_alone(server, language):
    other = Instance(server.channel(), f"dispatch-loop-{language}").create()
    assert "ALREADY_EXISTS" in run(*LOOPS[language], server.address, status=1)
    assert other.GetInstance().revision == 1


def solve(model):
    result = json.loads(run(PROGRAM, "solve", EXAMPLES / f"problems/{model}.json", "--json"))
    return result, sorted((stay["task"], stay["agent"]) for stay in result["assignments"])


def test_deadline_problem_needs_both_engines_at_the_warehouse():
    # Both arrive at 50. Alone: 50 + 200 > 160. Together: 150. The alarm is 440 away, and due at 120.
    result, pairs = solve("deadline")
    assert result["objective"] == 5 + 1
    assert {("warehouse-fire", "engine-1"), ("warehouse-fire", "engine-2")} <= set(pairs)


def test_coalition_problem_splits_the_engines():
    result, pairs = solve("coalition")
    assert result["objective"] == 100 + 20 and ("crash", "ambulance-1") in pairs


def test_capacity_problem_serves_the_group():
    result, pairs = solve("capacity")
    assert result["objective"] == 8 + 2 + 4 - 1
    assert pairs == [("boiler", "van"), ("flue", "van"), ("meter", "bike")]


def test_growth_problem_sends_both_crews_to_the_forest_first():
    # By 10 the forest costs 61 and grows by 1.2 a second, which is more than one crew takes away.
    result, _ = solve("growth")
    assert int(result["counts"]["completed"]) == 2
    assert [stay["start"] for stay in result["assignments"] if stay["task"] == "forest"] == [10, 10]


def test_osrm_table_decides_who_goes_and_null_is_unreachable(server, river):
    # The north engine is 556 m from the market, but 661 s by road. The south one takes 241, and 252 the other way.
    assert fill_travel(server, OSRM / "table.json", *PLACES) == "4 places, 12 trips, 6 of them unreachable\n"
    run(PROGRAM, "apply", "river", OSRM / "calls.json", "--server", server.address)
    assert rows(river.allocation(after=river.GetInstance()).assignments) == {("engine-south", "market-fire", 241, 361)}
    assert river.Explain(task="island-fire").explanation.reason == REASON_UNREACHABLE
    places = {place.id: place.location for place in river.GetInstance().problem.places}
    assert (places["south"].latitude, places["south"].longitude) == (51.48, -0.02)


def test_osrm_table_may_be_oblong_and_for_one_profile(server, river, tmp_path):
    table = json.loads((OSRM / "table.json").read_text())
    table.update(sources=table["sources"][:1], destinations=table["destinations"][2:], durations=[[660.4, None]])
    (tmp_path / "row.json").write_text(json.dumps(table))
    fill_travel(server, tmp_path / "row.json", "north", "--destinations", "market", "island", "--profile", "truck")
    trips = river.GetInstance().problem.travel_times
    assert {(trip.profile, trip.origin, trip.destination, trip.unreachable) for trip in trips} == {
        ("truck", "north", "market", False), ("truck", "north", "island", True)}


def test_osrm_response_that_does_not_fit_is_refused(server, river, tmp_path):
    assert "has 4 sources, but 2 ids" in fill_travel(server, OSRM / "table.json", *PLACES[:2], status=1)
    (tmp_path / "error.json").write_text('{"code": "TooBig", "message": "Too many table coordinates"}')
    assert "OSRM answered TooBig" in fill_travel(server, tmp_path / "error.json", *PLACES, status=1)
    assert river.GetInstance().revision == 1
