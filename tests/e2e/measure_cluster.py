"""The figures of docs/cluster.md. Not part of the tests: `python3 -m pytest -s tests/e2e/measure_cluster.py`."""
import random
import signal
import statistics
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from conftest import wait_until
from postgres import Postgres
from replicas import Cluster, Feed, metric, patiently
from service import Instance, at

TRIALS = 5


@pytest.fixture
def cluster(start_server):
    database = Postgres("-c", "fsync=on")
    replicas = Cluster(database, start_server, wired=False)
    yield replicas
    for replica in replicas.live():
        replica.stop()
    database.remove()


def create_city(replica, name, agents, tasks):
    rng = random.Random(1)
    places = [at(rng.uniform(0, 999), rng.uniform(0, 999)) for _ in range(agents + tasks)]
    Instance(replica.calls, name).create(
        [{"id": f"a{i}", "location": places.pop()} for i in range(agents)],
        [{"id": f"t{i}", "location": places.pop(), "workload": 60, "deadline": 1e6} for i in range(tasks)],
        solver="d-cts").allocation()


@pytest.mark.parametrize("lease, stop", [(10, "SIGKILL"), (10, "SIGSTOP"), (2, "SIGKILL"), (10, "SIGTERM")])
def test_failover(cluster, lease, stop):
    """From the signal to the next write that another replica acknowledges."""
    create_city(cluster.grow(3, lease)[0], "city", agents=100, tasks=1000)
    rng, seconds = random.Random(1), []
    for trial in range(TRIALS):
        owner, city = cluster.owner("city"), Instance(cluster.others("city")[0].calls)
        city.AdvanceClock(by=1)
        time.sleep(rng.random())  # Anywhere between two renewals.
        start = time.monotonic()
        owner.process.send_signal(getattr(signal, stop))
        if stop == "SIGTERM":
            wait_until(lambda: "shutting down" in owner.log_path.read_text())
        patiently(city.AdvanceClock, by=1, request_id=f"trial-{trial}")
        seconds.append(time.monotonic() - start)
        assert cluster.owner("city") is not owner
        owner.kill()
        cluster.grow(1, lease)
    print(f"\n{stop}, lease {lease} s: median {statistics.median(seconds):.2f} s, longest {max(seconds):.2f} s")


def database_seconds(database):
    """Processor time of the database's present processes."""
    with open(f"/proc/{database.process.pid}/task/{database.process.pid}/children") as children:
        pids = children.read().split()
    total = 0
    for pid in pids:
        with open(f"/proc/{pid}/schedstat") as times:
            total += int(times.read().split()[0])
    return total / 1e9


def test_cost(cluster):
    """What the database spends on idle replicas, and on a commit."""
    replicas = cluster.grow(3, 10)
    names = [f"city-{i}" for i in range(3000)]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda name: patiently(Instance(replicas[0].calls, name).CreateInstance, request_id="create",
                                             problem={"config": {"model": "MODEL_DEADLINE"}}), names))
    cluster.database.sql("VACUUM ANALYZE")
    time.sleep(3)
    before = database_seconds(cluster.database)
    time.sleep(10)
    print(f"\nidle: {(database_seconds(cluster.database) - before) / 10 / 3 * 1e3:.2f} ms a second for each replica")

    def counts():
        commits = sum(metric(replica, "muster_store_commit_seconds_count") for replica in replicas)
        return commits, database_seconds(cluster.database)

    owners = cluster.owners()
    mine = [name for name in names if owners[name] is replicas[0]]
    for label, replica in (("at the owner", replicas[0]), ("forwarded", replicas[1])):
        city, seconds, before = Instance(replica.calls, mine[0]), [], counts()
        for _ in range(1000):
            start = time.monotonic()
            city.AdvanceClock(by=1)
            seconds.append(time.monotonic() - start)
        commits, spent = (now - then for now, then in zip(counts(), before))
        print(f"{label}: median {statistics.median(seconds) * 1e3:.2f} ms; {commits:.0f} commits, "
              f"{spent / commits * 1e3:.2f} ms of the database each")
    feed, before = Feed(replicas[0].calls), counts()
    for name in mine * 10:
        feed.send(name)
    feed.batches.put(None)
    assert sum(answer.revision > 0 for answer in feed.answers) == len(mine) * 10
    commits, spent = (now - then for now, then in zip(counts(), before))
    print(f"{len(mine) * 10} writes to {len(mine)} instances: {commits:.0f} commits, {spent:.2f} s of the database")
