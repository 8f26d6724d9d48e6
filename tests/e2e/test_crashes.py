"""Kills the server under load, over and over. MUSTER_CRASHES sets how often (default 20), and MUSTER_SEED the seed."""
import os
import random
import time
from concurrent.futures import ThreadPoolExecutor

import grpc
from service import Folded, Instance, at, rows

CRASHES = int(os.environ.get("MUSTER_CRASHES", 20))
SEED = int(os.environ.get("MUSTER_SEED", 1))
SOLVERS = {"north": "d-cts", "south": "auto"}
WRITERS_EACH = 3


def until_the_crash(work):
    try:
        while True:
            work()
    except grpc.RpcError as error:
        assert error.code() == grpc.StatusCode.UNAVAILABLE, error


class Writer:
    """Each batch adds a task and moves the clock by one, so a lost or doubled batch shows in the clock."""

    def __init__(self, name):
        self.name, self.rng, self.revisions = name, random.Random(f"{SEED} {name}"), []
        self.acknowledged, self.unanswered = None, None

    def next_call(self):
        name, rng = f"{self.name}-{len(self.revisions)}", self.rng
        task = {"id": name, "location": at(rng.randint(0, 9), rng.randint(0, 9)), "workload": rng.randint(1, 9),
                "deadline": max(self.revisions, default=0) + 40}
        return {"request_id": name, "changes": [{"add_task": {"task": task}}, {"advance_clock": {"by": 1}}]}

    def send(self, city):
        self.unanswered = self.unanswered or self.next_call()
        self.revisions.append(city.ApplyChanges(**self.unanswered).revision)
        self.acknowledged, self.unanswered = self.unanswered, None


class City:
    def __init__(self, name):
        self.name, self.writers = name, [Writer(f"{name}{i}") for i in range(WRITERS_EACH)]
        self.watches = [Folded(None), Folded(None)]

    def reconnect(self, server):
        """Checks what the server has against what it acknowledged."""
        self.instance = instance = Instance(server.channel(), self.name)
        assert instance.GetInstance().revision >= max(r for w in self.writers for r in [1, *w.revisions])
        for writer in self.writers:
            if writer.acknowledged:
                assert instance.ApplyChanges(**writer.acknowledged).revision == writer.revisions[-1]
            if writer.unanswered:
                writer.send(instance)
        revisions, now = sorted(r for w in self.writers for r in w.revisions), instance.GetInstance()
        assert revisions == list(range(2, now.revision + 1)) and now.time == len(revisions)

        allocation = instance.GetAllocation(min_revision=now.revision).allocation
        counts = allocation.counts
        assert counts.tasks + counts.completed + counts.expired == len(revisions)
        for watch in self.watches:
            place = {"after_sequence": watch.last.sequence, "epoch": watch.last.epoch} if watch.last else {}
            watch.stream = instance.WatchAllocation(**place)
            while watch.until(sequence=allocation.sequence).sequence > allocation.sequence:
                allocation = instance.allocation()
            assert watch.rows == rows(allocation.assignments) and watch.snapshots == 1
            assert len(watch.outcomes) == len({o.task for o in watch.outcomes}) == counts.completed + counts.expired

    def jobs(self):
        return [lambda w=w: w.send(self.instance) for w in self.writers] + [watch.step for watch in self.watches]


def test_no_acknowledged_change_is_lost_or_doubled_and_no_stream_has_a_gap(start_server):
    rng, cities, server = random.Random(SEED), [City(name) for name in SOLVERS], start_server()
    for name, solver in SOLVERS.items():
        Instance(server.channel(), name).create([{"id": f"a{i}", "location": at(i)} for i in range(6)], solver=solver)
    for crash in range(CRASHES + 1):
        for city in cities:
            city.reconnect(server)
        if crash == CRASHES:
            break
        jobs = [job for city in cities for job in city.jobs()]
        with ThreadPoolExecutor(len(jobs)) as pool:
            running = [pool.submit(until_the_crash, job) for job in jobs]
            time.sleep(rng.uniform(0.01, 0.25))
            server.kill()
            for job in running:
                job.result()
        for channel in server.channels:
            channel.close()
        server = start_server()
    acknowledged = sum(len(writer.revisions) for city in cities for writer in city.writers)
    print(f"{CRASHES} crashes, {acknowledged} acknowledged batches")
    assert acknowledged > CRASHES
