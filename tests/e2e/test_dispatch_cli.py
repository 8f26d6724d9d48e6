"""The command line for the dispatch model. Agents move at 1 a second unless a test says otherwise."""
import csv
import json
import re
import subprocess

import pytest
from conftest import ROOT
from test_cli import Cli

FIELD_SERVICE = ROOT / "examples/field_service"
ROBOTS = ROOT / "examples/robots"


def at(x):
    return {"x": x, "y": 0}


# van-9 is at "a" at 100, rests from 120 to 150 and waits until 200. It picks "b" up at 310, and drops it at 365.
DAY = {"config": {"model": "dispatch"},
       "agents": [{"id": "van-10", "location": at(0), "skills": {"lift": 1}, "speed": 0},
                  {"id": "van-9", "location": at(0), "breaks": [{"earliest": 120, "latest": 120, "duration": 30}]}],
       "tasks": [{"id": "a", "location": at(100), "duration": 10, "windows": [{"earliest": 200, "latest": 200}]},
                 {"id": "b", "location": at(200), "duration": 5, "target": 300, "dropOff": {"location": at(250)}},
                 {"id": "c, \"far\"", "location": at(1000), "windows": [{"latest": 900}]}]}
DAY_TEXT = """\
agent  stop          arrival  wait  start  end
van-9  (break)                        120  150
       a                 100    70    200  210
       b (pick-up)       310          310  315  10 s past its target
       b (drop-off)      365          365  365

idle: van-10

"""


@pytest.fixture
def cli(muster, server):
    return Cli(muster, server.address)


@pytest.fixture
def offline(muster):
    return Cli(muster, "")


@pytest.fixture
def day(cli):
    cli.run("create", "day", "-", stdin=json.dumps(DAY))
    return "day"


def table(text, *columns):
    return [tuple(row[column] for column in columns) for row in csv.DictReader(text.splitlines())]


def words(text):
    return [line.split() for line in text.splitlines()]


def test_solve_prints_each_agents_day_and_why_a_task_is_left(offline):
    text = offline.run("solve", "-", stdin=json.dumps(DAY)).stdout
    assert text.startswith(DAY_TEXT)
    assert re.search(r'^c, "far" +.*100 s after the last window has closed$', text, re.MULTILINE)
    assert "warning" not in text


def test_csv_has_a_row_for_each_stop_break_and_unassigned_task(cli, day):
    solved = cli.run("solve", "-", "--csv", stdin=json.dumps(DAY)).stdout
    assert table(solved, "agent", "stop", "kind", "task", "arrival", "start", "end", "wait", "past_target") == [
        ("van-9", "1", "break", "", "", "120", "150", "", ""),
        ("van-9", "2", "work", "a", "100", "200", "210", "70", ""),
        ("van-9", "3", "pick-up", "b", "310", "310", "315", "0", "10"),
        ("van-9", "4", "drop-off", "b", "365", "365", "365", "0", ""),
        ("", "", "unassigned", 'c, "far"', "", "", "", "", "")]
    assert cli.run("allocation", day, "--csv").stdout == solved
    assert "not both" in cli.refusal("allocation", day, "--csv", "--json")


def test_the_live_commands_print_the_same_day(cli, day):
    assert cli.run("allocation", day).stdout.startswith(DAY_TEXT)
    shown = cli.run("show", day).stdout
    assert DAY_TEXT in shown and "30@120..120" in shown and "after the last window has closed" in shown
    for text in cli.run("watch", day, "--updates", 1).stdout, cli.run("explain", "task", day, "a").stdout:
        assert ["van-9", "(break)", "120", "150"] in words(text) and ["a", "100", "70", "200", "210"] in words(text)


def test_times_are_written_as_asked_and_unix_time_as_dates(offline):
    def first_row(start, *flags):
        problem = {"config": {"model": "dispatch"}, "agents": [{"id": "v"}],
                   "tasks": [{"id": "t", "duration": 3600, "windows": [{"earliest": start}]}]}
        return table(offline.run("solve", "-", "--csv", *flags, stdin=json.dumps(problem)).stdout, "start", "end")[0]

    assert first_row(84600) == ("84600", "88200")
    assert first_row(84600, "--times", "clock") == ("23:30:00", "00:30:00+1d")
    assert first_row(1_000_000_000) == ("2001-09-09 01:46:40", "2001-09-09 02:46:40")
    assert first_row(1_000_000_000, "--times", "seconds") == ("1000000000", "1000003600")


def test_preview_shows_the_stops_that_would_change_and_what_would_not_fit(cli, day):
    def preview(task):
        return cli.run("preview", day, "-", stdin=json.dumps([{"addTask": {"task": task}}])).stdout

    later = preview({"id": "d", "location": at(300), "windows": [{"earliest": 500}]})
    assert ["van-9", "+", "d", "415", "85", "500", "500"] in words(later)
    assert re.search(r'^  d +nobody has "weld"', preview({"id": "d", "skills": [{"name": "weld"}]}), re.MULTILINE)


def test_a_forced_pin_shows_lateness_and_overtime(cli):
    cli.run("create", "day", "--model", "dispatch", "--start-time", "08:00")
    cli.run("add", "agent", "day", "van", "--xy", "0,0", "--shift-end", "08:30")
    cli.run("add", "task", "day", "job", "--xy", "1200,0", "--window", "..08:15", "--duration", "1h")
    assert "force" in cli.refusal("pin", "day", "van", "job")
    cli.run("pin", "day", "van", "job", "--force")
    assert "van job 08:20 08:20 09:20 late by 5m, 50m of overtime".split() in words(
        cli.run("allocation", "day", "--times", "clock").stdout)
    assert table(cli.run("allocation", "day", "--csv").stdout, "late_by", "overtime") == [("300", "3000")]


def test_flags_set_the_fields_of_agents_tasks_and_the_config(cli):
    cli.run("create", "day", "--model", "dispatch", "--cost", "wait=0", "--cost", "balance=2")
    cli.run("add", "agent", "day", "van", "--shift-start", "8am", "--shift-end", "1970-01-02T00:00Z",
            "--max-duty", "8h", "--break", "30m@12:00..13:00", "--turnout", 60, "--capacities", "seats=3",
            "--cost", "use=100")
    cli.run("add", "task", "day", "first")
    cli.run("add", "task", "day", "job", "--duration", "1h30", "--window", "09:00-10:00", "--window", "50000..",
            "--target", "09:30", "--need", "2:gas,lift=3@0:20", "--need", "weld", "--together", "yes",
            "--after", "first@10m..1h", "--loads", "seats=1", "--cost", "drop=5", "--drop-off-xy", "1,2",
            "--drop-off-duration", "90s", "--drop-off-window", "..17:00")
    cli.run("update", "task", "day", "first", "--preferred-agent", "van", "--duration", 5)
    cli.run("update", "agent", "day", "van", "--first-stops", "first", "--reset", "turnout")
    problem = cli.json("show", "day")["problem"]
    assert problem["config"]["costs"] == {"wait": 0, "balance": 2}
    assert problem["agents"] == [
        {"id": "van", "shiftStart": 28800, "shiftEnd": 86400, "maxDuty": 28800, "capacities": {"seats": 3}, "speed": 1,
         "breaks": [{"earliest": 43200, "latest": 46800, "duration": 1800}], "costs": {"use": 100},
         "firstStops": ["first"]}]
    assert problem["tasks"] == [
        {"id": "first", "duration": 5, "preferredAgent": "van"},
        {"id": "job", "duration": 5400, "windows": [{"earliest": 32400, "latest": 36000}, {"earliest": 50000}],
         "target": 34200, "together": True, "after": [{"task": "first", "minLag": 600, "maxLag": 3600}],
         "needs": [{"skills": [{"name": "gas"}, {"name": "lift", "minLevel": 3}], "count": 2, "duration": 1200},
                   {"skills": [{"name": "weld"}], "count": 1}],
         "loads": {"seats": 1}, "costs": {"drop": 5},
         "dropOff": {"location": {"x": 1, "y": 2}, "duration": 90, "windows": [{"latest": 61200}]}}]


@pytest.mark.parametrize("flags, cause", [
    (["task", "--window", "09:00"], '--window: "09:00" is not of the form FROM..TO'),
    (["task", "--target", "01/02/2026 09:00"], "--target"),
    (["task", "--duration", "soon"], '--duration: "soon"'),
    (["task", "--cost", "use=1"], '"use" is not one of wait, late, miss, drop'),
    (["agent", "--break", "12:00..13:00"], "DURATION@FROM..TO")])
def test_a_flag_that_makes_no_sense_is_named(offline, flags, cause):
    assert cause in offline.refusal("add", flags[0], "day", "id", *flags[1:], status=2)


def test_travel_takes_matrices_and_apply_takes_costs_and_routes(cli):
    cli.run("create", "day", "--model", "dispatch", "--solver", "nearest", "--cost", "wait=0")
    matrix = {"places": ["depot", "p", "q"], "seconds": [0, 10, 20, 10, 0, 7, 20, 9, 0]}
    cli.run("travel", "day", "-", stdin=json.dumps({"travelMatrices": [matrix]}))
    cli.run("add", "agent", "day", "van", "--place", "depot")
    changes = [{"addTask": {"task": {"id": place, "location": {"place": place}}}} for place in "pq"]
    changes += [{"setCosts": {"costs": {"travel": 2, "wait": 0}}},
                {"setRoutes": {"routes": [{"agent": "van", "stops": ["q", "p"]}]}}]
    cli.run("apply", "day", "-", stdin=json.dumps(changes))
    assert table(cli.run("allocation", "day", "--csv").stdout, "task", "start") == [("q", "20"), ("p", "29")]
    assert cli.json("allocation", "day")["objective"] == 2 * 29
    assert ["-", "3"] in words(cli.run("show", "day").stdout)


def test_a_released_model_prints_no_days(cli):
    cli.run("create", "city", "--model", "deadline")
    cli.environment["MUSTER_TIMES"] = "clock"
    task = {"id": "t", "location": at(5), "workload": 10}
    text = cli.run("preview", "city", "-", stdin=json.dumps([{"addTask": {"task": task}}])).stdout
    assert text == "At revision 1, the objective would go from 0 to 0.\n"
    cli.run("add", "agent", "city", "a", "--xy", "0,0")
    cli.run("add", "task", "city", "t", "--fields", json.dumps(task))
    assert cli.run("allocation", "city").stdout.startswith("agent  task  start  end\na      t         5   15\n\n")


LINE = {"matrix": [[abs(a - b) for b in (0, 10, 20, 30)] for a in (0, 10, 20, 30)]}


@pytest.mark.parametrize("priorities, served", [((0, 0, 0), {1, 2}), ((0, 0, 1), {3}), ((3, 3, 5), {1, 2})])
def test_vroom_priorities_are_summed_and_come_before_the_number_of_jobs(offline, priorities, served):
    jobs = [{"id": i, "location_index": i, "delivery": [load], "priority": priority}
            for i, load, priority in zip((1, 2, 3), (1, 1, 2), priorities)]
    request = {"vehicles": [{"id": 1, "start_index": 0, "capacity": [2]}], "jobs": jobs, **LINE}
    result = offline.json("solve", "-", stdin=json.dumps(request))
    assert {stop["task"] for stop in result["assignments"]} == {f"job-{i}" for i in served}


# Two vehicles go 5 and 2.83 there and back; one that could carry both would go 5 + 2.24 + 2.83.
CVRP = ("NAME : t\nTYPE : CVRP\nDIMENSION : 3\nCAPACITY : 5\nEDGE_WEIGHT_TYPE : EUC_2D\n"
        "NODE_COORD_SECTION\n1 0 0\n2 3 4\n3 2 2\nDEMAND_SECTION\n1 0\n2 3\n3 3\nDEPOT_SECTION\n1\n-1\nEOF\n")
SOLOMON = ("T\n\nVEHICLE\nNUMBER CAPACITY\n2 10\n\nCUSTOMER\nCUST NO. XCOORD. YCOORD. DEMAND READY DUE SERVICE\n"
           "0 0 0 0 0 100 0\n1 3 4 3 0 50 1\n2 2 2 3 0 50 1\n")
VROOM = json.dumps({"vehicles": [{"id": 1, "start_index": 0, "end_index": 0, "costs": {"fixed": 7}}],
                    "jobs": [{"id": 1, "location_index": 3}], **LINE})


@pytest.mark.parametrize("text, flags, objective, note", [
    (CVRP, [], 2 * 5 + 2 * 3, "is 1 s, and trips are rounded to the nearest"),
    (CVRP, ["--scale", 100, "--round", "down"], 2 * 5 + 2 * 2.82, "is 100 s, and trips are rounded down"),
    (SOLOMON, [], 5 + 2.2 + 2.8, "is 10 s, and trips are rounded down"),
    (VROOM, [], 7 + 60, "")], ids=["vrplib", "scaled", "solomon", "vroom"])
def test_other_formats_are_solved_imported_and_created_alike(cli, text, flags, objective, note):
    done = cli.run("solve", "-", "--json", *flags, stdin=text)
    assert json.loads(done.stdout)["objective"] == pytest.approx(objective) and note in done.stderr
    imported = cli.run("import", "-", *flags, stdin=text).stdout
    assert cli.json("solve", "-", stdin=imported)["objective"] == pytest.approx(objective)
    cli.run("create", "day", "-", *flags, stdin=text)
    assert cli.json("allocation", "day")["objective"] == pytest.approx(objective)


def test_a_flag_or_a_file_of_another_kind_is_refused(offline):
    assert "--agents would be ignored" in offline.refusal("import", "-", "--agents", 3, stdin=CVRP)
    assert "--fleet would be ignored" in offline.refusal("solve", "-", "--fleet", "vans.csv", stdin=CVRP)
    assert "--scale" in offline.refusal("import", "-", "--scale", 10, stdin="time,lat,lon\n2009-11-05 10:00,51,0.1\n")
    assert "needs --fleet FILE" in offline.refusal("solve", FIELD_SERVICE / "jobs.csv")


def test_field_service_example_keeps_its_appointments(cli):
    sheets = [FIELD_SERVICE / "jobs.csv", "--fleet", FIELD_SERVICE / "vans.csv"]
    rows = table(cli.run("solve", *sheets, "--csv").stdout, "task", "agent", "kind", "start", "end")
    # The leak is 1,668 m south and 1,324 m east: 2,130 m at 25 km/h take 307 s.
    assert ("gas-leak", "van-1", "work", "08:05:07", "09:05:07") in rows
    assert {row[1:] for row in rows if row[0] == "heat-pump"} == {
        (van, "work", "13:00:00", "15:00:00") for van in ("van-1", "van-2")}
    assert ("pump-wiring", "van-2", "work", "15:00:00", "15:45:00") in rows
    assert [row[1] for row in rows if row[2] == "break"] == ["van-1", "van-2"]
    assert [row[0] for row in rows if row[2] == "unassigned"] == ["solar-survey"]

    assert cli.run("import", *sheets).stdout == cli.run("import", *sheets).stdout
    cli.run("create", "day", *sheets)
    offer = cli.run("preview", "day", FIELD_SERVICE / "afternoon-call.json", "--times", "clock").stdout
    assert re.search(r"\+ radiator +15:", offer)


def test_robots_example_carries_one_load_at_a_time_to_the_nearer_station(cli):
    assert table(cli.run("solve", ROBOTS / "warehouse.json", "--csv").stdout, "task", "alternative", "start") == [
        ("tote-1", "", "20"), ("tote-1", "", "45"), ("tote-2", "", "80"), ("tote-2", "", "115"),
        ("pallet-1", "", "30"), ("pallet-1", "0", "80")]


def test_robots_example_takes_a_rush_order_and_loses_a_robot(cli):
    path = f"{cli.program.rpartition('/')[0]}:{cli.environment['PATH']}"
    text = subprocess.run([ROBOTS / "shift.sh"], env={**cli.environment, "PATH": path}, capture_output=True, text=True,
                          timeout=60, check=True).stdout
    # tote-1 is put down by 50, and the order is 20 away. At 100 robot-2 is at 80,0, which is 90 from tote-2.
    assert "rush-1 (pick-up) 70 70 75".split() in words(text)
    assert "robot-2,1,pick-up,tote-2,0,,190,190,195" in text
    assert text.endswith("warehouse is deleted\n")
