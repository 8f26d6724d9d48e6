"""What earlier releases stored still opens, and what they named still exists. released.py makes the samples."""
import json
import shutil
import subprocess

import pytest
from released import MODELS, RELEASED, RETRY, names, observe
from service import Folded, Instance, refusal


def within(now, then):
    """`now`, less the fields that a later release has added."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {key: within(value, then[key]) for key, value in now.items() if key in then}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return list(map(within, now, then))
    return now


@pytest.fixture(params=["sqlite", "postgres"])
def kind(request):
    return request.param


@pytest.mark.parametrize("version", [1])
def test_a_stored_sample_opens_whole_and_goes_on(version, kind, start_server, tmp_path, request):
    sample = RELEASED / f"format-{version}"
    if kind == "sqlite":
        server = start_server("--data-dir", shutil.copytree(sample / "data", tmp_path / "data"))
    else:
        url = request.getfixturevalue("database").url
        subprocess.run(["psql", "-Xq", "-v", "ON_ERROR_STOP=1", "-f", sample / "postgres.sql", url], check=True)
        server = start_server("--store", url)
    then, now = json.loads((sample / f"{kind}.json").read_text()), observe(server)
    assert sorted(now) == sorted(then) == list(MODELS)
    assert within(now, then) == then
    for model in MODELS:
        instance = Instance(server.channel(), model)
        before = instance.allocation()
        assert before.assignments and instance.AddAgent(**RETRY).revision == 3
        assert refusal(instance.AddAgent, agent=RETRY["agent"])[0] == "ALREADY_EXISTS"
        resumed = next(instance.WatchAllocation(after_sequence=before.sequence - 1, epoch=then[model]["epoch"]))
        assert not resumed.snapshot and resumed.sequence == before.sequence
        watch = Folded(instance.WatchAllocation())
        assert watch.until(instance.RemoveAgent(id=before.assignments[0].agent).revision).revision == 7
        assert not watch.last.HasField("fault")
    assert server.stop() == 0


def test_released_commands_flags_variables_and_metrics_remain(database, start_server):
    server = start_server("--store", database.url)
    released = set((RELEASED / "names.txt").read_text().splitlines())
    assert released and not released - names(server)
    assert server.stop() == 0
