"""Records what a release promises, in tests/released.

`python3 tests/e2e/released.py names` adds the commands, flags and metrics of this build to names.txt, and
`python3 tests/e2e/released.py format N` stores samples of a format version. Neither ever drops what is there.
"""
import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from conftest import PROGRAM, ROOT, Server
from google.protobuf.json_format import MessageToDict
from postgres import Postgres
from service import Instance, at, request

RELEASED = ROOT / "tests/released"
MODELS = ("capacity", "coalition", "deadline", "growth")
RETRY = {"request_id": "late-comer", "agent": {"id": "späť", "location": {"place": "depot"}, "profile": "boat"}}


def commands(*path):
    text = subprocess.run([PROGRAM, *path, "--help"], capture_output=True, text=True, check=True).stdout
    text = text.split("\nExamples:")[0]
    yield from (" ".join(["muster", *path, flag]) for flag in re.findall(r"^  (?:-\w,)?(--[\w-]+)", text, re.M))
    yield from re.findall(r"Env:(\w+)", text)
    if "SUBCOMMAND" in text.split("Usage:")[1].splitlines()[0]:
        for name in re.findall(r"^  ([a-z][\w-]*) ", text, re.M):
            yield from commands(*path, name)


def names(server):
    """The server is a replica, which has all the metrics."""
    Instance(server.channel()).create([{"id": "a", "location": at(0)}]).allocation()
    return {*commands(), *re.findall(r"^# TYPE (.*)", server.get("/metrics"), re.M)}


def fill(server):
    for model in MODELS:
        problem = json.loads((ROOT / f"examples/problems/{model}.json").read_text())
        instance = Instance(server.channel(), model)
        instance.CreateInstance(problem=problem)
        instance.allocation()
        where = problem["agents"][0].get("location", at(0))
        instance.UpdateTravel(places=[{"id": name, "location": where} for name in ("depot", "island")], travel_times=[
            {"origin": "depot", "destination": "island", "seconds": 7},
            {"origin": "island", "destination": "depot", "unreachable": True, "profile": "boat"}])
        instance.AddAgent(**RETRY)
        instance.UpdateAgent(agent={"id": "späť", "shift_end": 1e6, "max_silence": 1e5, "skills": {"diver": 2}})
        instance.allocation(instance.SetPair(agent="späť", task=problem["tasks"][0]["id"], rule="PAIR_RULE_FORBIDDEN"))
        instance.allocation(instance.AdvanceClock(by=30))
    Instance(server.channel(), "deleted").create().DeleteInstance()


def observe(server):
    seen = {}
    for summary in Instance(server.channel()).stub.ListInstances(request("ListInstances")).instances:
        instance = Instance(server.channel(), summary.instance)
        seen[summary.instance] = {"instance": MessageToDict(instance.GetInstance()),
                                  "allocation": MessageToDict(instance.allocation()),
                                  "epoch": next(instance.WatchAllocation()).epoch}
    return seen


def store_samples(folder, scratch):
    folder.mkdir()
    database = Postgres()
    for kind, flags in (("sqlite", ["--data-dir", scratch / "data"]), ("postgres", ["--store", database.url])):
        for step in (fill, observe):
            server = Server(scratch / "log", *flags)
            seen = step(server)
            assert server.stop() == 0
        (folder / f"{kind}.json").write_text(json.dumps(seen, sort_keys=True, ensure_ascii=False) + "\n")
    shutil.copytree(scratch / "data", folder / "data")
    dump = subprocess.run(["pg_dump", "--no-owner", database.url], check=True, capture_output=True, text=True).stdout
    # Without the comments, and the lines that only a recent psql knows.
    (folder / "postgres.sql").write_text(re.sub(r"^(--.*|\\(un)?restrict .*|)\n", "", dump, flags=re.M))
    database.remove()


def store_names(path, scratch):
    database = Postgres()
    server = Server(scratch / "log", "--store", database.url)
    path.write_text("".join(f"{name}\n" for name in sorted(names(server) | set(path.read_text().splitlines()))))
    server.stop()
    database.remove()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        match sys.argv[1:]:
            case ["names"]:
                store_names(RELEASED / "names.txt", Path(temporary))
            case ["format", version]:
                store_samples(RELEASED / f"format-{version}", Path(temporary))
            case _:
                sys.exit(__doc__)
