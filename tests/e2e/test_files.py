"""Records, stations and problem files as people save them give what the clean files give."""

import csv
import json
import math
import re

import pytest
from conftest import ROOT
from test_replay import run, run_json

RECORDS = """id,date,time,latitude,longitude,workload
café,2009-11-25,18:30:05,51.503,-0.12,30.5
b,2009-11-05,00:00:00,51.501,-0.1,1200
c,2009-11-05,12:00:00,51.52,0,40
"""
STATIONS = "name,latitude,longitude\nSoho Café,51.5,-0.13\nBow,51.53,-0.02\n"
EXPORTS = ROOT.parent / "shared/data"


def with_rows(change):
    return lambda text: "\n".join(change(text.splitlines())).encode()


TABLE_FORMS = {
    "utf-16 tabs": lambda text: text.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ",").encode("utf-8-sig"),
    "title and total": with_rows(lambda rows: ['Report "7", 2009', "", rows[0].upper(), *rows[1:], ",,", "Total,3"]),
    "quoted": with_rows(lambda rows: ['"' + row.replace(",", '", "') + '","two\nlines"' for row in rows]),
    "american dates": lambda text: re.sub(r"2009-(..)-(..)", r"\1/\2/09", text).encode(),
}


def imported(muster, folder, records, stations):
    (folder / "records.csv").write_bytes(records)
    (folder / "stations.csv").write_bytes(stations)
    return run_json(muster, "import", folder / "records.csv", "--stations", folder / "stations.csv", "--agents", 2)


@pytest.mark.parametrize("form", TABLE_FORMS)
def test_tables_read_the_same_in_every_form(muster, tmp_path, form):
    clean = imported(muster, tmp_path, RECORDS.encode(), STATIONS.encode())
    assert [task["id"] for task in clean["tasks"]] == ["b", "c", "café"]
    assert imported(muster, tmp_path, TABLE_FORMS[form](RECORDS), TABLE_FORMS[form](STATIONS)) == clean


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_problem_file_reads_the_same_in_every_encoding_and_case(muster, tmp_path, encoding):
    text = json.dumps(imported(muster, tmp_path, RECORDS.encode(), STATIONS.encode()), indent=1, ensure_ascii=False)
    typed = re.sub(r'"\w+":', lambda name: name[0].upper(), text).replace("MODEL_DEADLINE", "deadline")
    results = []
    for content in (text.encode(), typed.replace("\n", "\r\n").encode(encoding)):
        (tmp_path / "problem.json").write_bytes(content)
        results.append(run_json(muster, "solve", tmp_path / "problem.json", "--solver", "nearest"))
        del results[-1]["stats"]
    assert results[0] == results[1] and results[0]["objective"] == 3


def test_flags_name_the_columns_and_the_order_of_dates(muster, tmp_path):
    path = tmp_path / "records.csv"
    path.write_text("ref,shut,rung,n,e\nx,06/11/09 01:00,05/11/09 00:01,51.5,-0.1\n")
    assert "--latitude-column" in run(muster, "import", path, status=1).stderr
    flags = ["--latitude-column", "N", "--longitude-column", "E", "--time-column", "rung", "--id-column", "ref"]
    assert "--date-order" in run(muster, "import", path, *flags, status=1).stderr
    [task] = run_json(muster, "import", path, *flags, "--date-order", "dmy")["tasks"]
    assert (task["id"], task["release"], task["location"]) == ("x", 60, {"latitude": 51.5, "longitude": -0.1})


def test_replay_counts_the_skipped_rows(muster, tmp_path):
    path = tmp_path / "records.csv"
    path.write_bytes((RECORDS + "d,2009-11-05,1:00,0,0,5\ne,2009-11-05,1:00,NULL,NULL,5\n").encode())
    done = run(muster, "replay", path, "--agents", 2, "--json")
    assert json.loads(done.stdout)["skippedRows"] == [
        {"file": str(path), "reason": "no place", "count": 2, "firstLine": 5}]
    assert "skipped 2 rows: no place (first on line 5, column 4 (latitude)" in done.stderr


def test_stations_with_swapped_columns_are_refused(muster, tmp_path):
    (tmp_path / "records.csv").write_bytes(RECORDS.encode())
    (tmp_path / "stations.csv").write_text("name,lon,lat\nBow,51.53,-0.02\n")
    done = run(muster, "import", tmp_path / "records.csv", "--stations", tmp_path / "stations.csv", status=1)
    assert "swapped" in done.stderr


@pytest.mark.skipif(not EXPORTS.is_dir(), reason="the public exports are not beside the project")
def test_the_public_exports(muster):
    assert len(run_json(muster, "import", EXPORTS / "san-francisco/calls-2020-04.csv")["tasks"]) == 5292
    london = EXPORTS / "london/official-export-hounslow.csv"
    places = [task["location"] for task in run_json(muster, "import", london)["tasks"]]
    assert len(places) == 11529
    assert all(51.28 < place["latitude"] < 51.7 and -0.52 < place["longitude"] < 0.34 for place in places)

    by_grid = run_json(muster, "import", london, "--easting-column", "Easting_m")["tasks"]
    with open(london, encoding="utf-8-sig") as file:
        rows = {row["IncidentNumber"]: row for row in csv.DictReader(file) if row["Latitude"] not in ("", "0")}
    metres = [111195 * math.hypot(task["location"]["latitude"] - float(row["Latitude"]),
                                  0.623 * (task["location"]["longitude"] - float(row["Longitude"])))
              for task in by_grid if (row := rows.get(task["id"]))]
    assert len(metres) == len(rows) and max(metres) < 5
