"""`muster experiment` and `muster export-lp`, as a user runs them."""
import csv
import json
import os
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

PROGRAM = os.environ.get("MUSTER_PROGRAM", str(Path(__file__).resolve().parents[2] / "build/bin/muster"))


def run(*arguments, cwd=None):
    return subprocess.run([PROGRAM, *map(str, arguments)], cwd=cwd, capture_output=True, text=True, timeout=60)


def test_an_experiment_prints_what_it_writes(tmp_path):
    done = run("experiment", "d-cts", "--agents", 20, "--ratios", "2,1", "--problems", 6, "--json", cwd=tmp_path)
    findings = json.loads(done.stdout)
    runs, summary, plot = (tmp_path / name for name in findings["files"])
    assert len(runs.read_text().splitlines()) == 1 + 2 * 6 * 2 * 2  # Ratios, problems, distributions, solvers.
    rows = {row["measure"]: row for row in csv.DictReader(summary.read_text().splitlines())}
    for claim in findings["claims"]:
        assert claim["low"] <= claim["median"] == float(rows[claim["measure"]]["median"]) <= claim["high"]
    assert len(ElementTree.parse(plot).getroot().findall("{*}g")) == len(findings["plots"]) == 6


def test_records_give_the_deadlines_and_the_stations(tmp_path):
    # No workload is over 300. The first call is attended from next door, the second from 111 km away. The third has
    # no attendance time, and the fourth an unknown station, for which the nearest stands in.
    (tmp_path / "stations.csv").write_text("name,latitude,longitude\nFar,52,0\nNear,51,0\n")
    (tmp_path / "calls.csv").write_text(
        "date,time,latitude,longitude,firstPumpTime,firstPumpStation\n2009-01-01,00:01:00,51,0,5000,Near\n"
        "2009-01-01,00:02:00,51,0,5000,Far\n2009-01-01,00:03:00,51,0,,\n2009-01-01,00:04:00,51,0,5000,Closed\n")
    done = run("experiment", "d-cts", "calls.csv", "--stations", "stations.csv", "--agents", 1, "--ratios", 1,
               "--problems", 3, "--dropout", 0, cwd=tmp_path)
    assert "from 3 records" in done.stdout
    rows = csv.DictReader((tmp_path / "results/d-cts-runs.csv").read_text().splitlines())
    assert {row["problem"] for row in rows if row["completed"] == "1"} == {"1", "3"}


@pytest.mark.parametrize("arguments, cause", [
    (["calls.csv"], "give both a records file and --stations"),
    (["calls.csv", "--stations", "calls.csv"], "no record has an attendance time"),
    (["--out", "calls.csv/results"], "--out: cannot make"),
    (["--dropout", 2], "--dropout is 2, not a number from 0 to 1"),
])
def test_bad_input_is_refused_before_any_work(tmp_path, arguments, cause):
    (tmp_path / "calls.csv").write_text("date,time,latitude,longitude\n2009-01-01,00:01:00,51,0\n")
    done = run("experiment", "d-cts", *arguments, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (1, "")
    assert cause in done.stderr
    assert not (tmp_path / "results").exists()


def test_cbc_solves_an_exported_problem(tmp_path):
    problem = {"config": {"model": "MODEL_DEADLINE"}, "agents": [{"id": "a\nEnd", "location": {"x": 0}}],
               "tasks": [{"id": "x", "location": {"x": 3}, "workload": 4, "deadline": 7, "priority": 5}]}
    (tmp_path / "tiny.json").write_text(json.dumps(problem))
    (tmp_path / "tiny.lp").write_text(run("export-lp", tmp_path / "tiny.json").stdout)
    subprocess.run(["cbc", "tiny.lp", "solve", "solution", "tiny.txt"], cwd=tmp_path, capture_output=True, check=True)
    assert (tmp_path / "tiny.txt").read_text().startswith("Optimal - objective value 5.0")
