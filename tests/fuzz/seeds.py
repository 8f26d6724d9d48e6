"""Writes first inputs for the fuzz targets that need some, into a folder each under the one given."""
import json
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))
import conftest  # noqa: E402,F401  (generates muster.v1)
from google.protobuf.json_format import ParseDict  # noqa: E402
from muster.v1 import problem_pb2, service_pb2, state_pb2  # noqa: E402

PLACE = {"location": {"x": 3, "y": 4}}
BOTH = [{"agent": "a", "value": 1}, {"agent": "b", "value": 2}]
TASKS = {
    "MODEL_DEADLINE": [{**PLACE, "workload": 9, "deadline": 30, "completion": 2}, {"release": 5, "deadline": 9}],
    "MODEL_GROWTH": [{**PLACE, "workload": 9, "growth": {"curve": 1, "coefficient": 0.01, "exponent": 1, "fit": True}},
                     {"workload": 2, "growth": {"curve": 4, "points": [{"cost": 1, "growth": 0.1}]}}],
    "MODEL_COALITION": [{"candidates": BOTH, "valueTable": [0, 1, 2, 4], "valueBySize": [0, 1]},
                        {**PLACE, "value": 5, "range": 9, "skills": [{"name": "s", "count": 1}], "maxTeam": 2}],
    "MODEL_CAPACITY": [{"candidates": BOTH, "delayCost": 1}, {**PLACE, "value": 5, "load": 0.5}],
}


def seeds():
    yield "record-files", b'id,date,time,lat,lon,workload,firstPumpTime\r\n"a,""b",2009-11-05,7:05:09,51,-0.1,20,30\n'
    yield "record-files", b"name,latitude,longitude\nActon,51.5,-0.28\n"
    yield "record-files", (b"sep=;\nTitle\nid;DateOfCall;TimeOfCall;Latitude;Longitude;Easting_m;Northing_m\n"
                           b"1;01-Jan-09;930;0;0;517751;178330\n2;13.01.2009;1:00;51,5;-0,1\nTotal;2\n")
    yield "record-files", (b"Call Number\tReceived DtTm\tOn Scene DtTm\tLocation\n"
                           + b"7\t04/13/2020 11:53:08 PM\t04/14/2020 12:00:00 AM\t(37.7, -122.4)\n" * 3)
    for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"):
        yield "text-files", "name,café\r\n€5\r".encode(encoding)
    for cell in ("2009-11-05T18:30:05.250+01:00", "Thu Nov 5 18:30:05 UTC 2009", "5/11/09 6:30 p.m.", "40122.77",
                 "1257445805000", "−1 234,5", "51°30'12\"N", "POINT (517751 178330)", '{"coordinates": [-0.1, 51.5]}',
                 "{'latitude': '51.5', 'longitude': '-0.1'}"):
        yield "cells", cell.encode()
    yield "json-files", rb"""{Config: {'MODEL': "growth", parameters: {"\ud83d\ude92\n": 1e3}, seed: "7",}} /* */ //"""
    yield "settings", b"[::1]:7600"
    yield "settings", b"# note\nread-only 0123456789abcdef north/\nread-write fedcba9876543210\n"
    for model, fields in TASKS.items():
        config, agents = {"model": model}, [{"id": "a", **PLACE, "speed": 2}, {"id": "b"}]
        tasks = [{"id": name, **task} for name, task in zip("tu", fields)]
        groups = [{"id": "g", "tasks": ["t", "u"], "count": 1}] * (model == "MODEL_CAPACITY")
        document = {"config": config, "agents": agents, "tasks": tasks, "groups": groups}
        problem = ParseDict(document, problem_pb2.Problem())
        changes = [{"update_task": {"task": tasks[0], "update_mask": "*"}}, {"remove_agent": {"id": "b"}},
                   {"advance_clock": {"by": 20}}]
        batch = ParseDict({"changes": changes}, service_pb2.ApplyChangesRequest())
        yield "json-files", json.dumps(document).encode()
        yield "json-files", json.dumps({"changes": changes}).encode()
        yield "requests", problem.SerializeToString() + b"\xff\xff\xff" + batch.SerializeToString()
        state = {"formatVersion": 1, "revision": 3, "time": 2, "config": config, "groups": groups,
                 "agents": [{"agent": agent, "locatedAt": 1} for agent in agents],
                 "tasks": [{"task": task, "measuredAt": 1, "awaitsReportSince": 2} for task in tasks],
                 "assignments": [{"agent": "a", "task": "t", "start": 1, "end": 9}],
                 "requests": [{"id": "r", "revision": 2}], "updates": [{"sequence": 2, "revision": 3}]}
        yield "stored-records", ParseDict({"state": state}, state_pb2.StoredRecord()).SerializeToString()


for number, (target, content) in enumerate(seeds()):
    folder = Path(sys.argv[1]) / target
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"seed-{number}").write_bytes(content)
