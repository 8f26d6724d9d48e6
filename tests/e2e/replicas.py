"""Replicas on one database, and a load that checks that each instance has one history."""
import itertools
import queue
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor

import grpc
from conftest import Server, wait_until
from postgres import Postgres, Wire
from service import Folded, Instance, at, request, rows
from test_crashes import Writer

LEASE = 2
AGENTS = [{"id": f"a{i}", "location": at(i)} for i in range(4)]


def metric(server: Server, name: str) -> float:
    return sum(float(line.split()[-1]) for line in server.get("/metrics").splitlines() if line.startswith(name))


def patiently(call: Callable, **fields: object) -> object:
    """The answer, once it is not UNAVAILABLE."""
    def attempt() -> list | None:
        try:
            return [call(**fields)]
        except grpc.RpcError as error:
            if error.code() != grpc.StatusCode.UNAVAILABLE:
                raise

    return wait_until(attempt)[0]


class Cluster:
    def __init__(self, database: Postgres, start_server: Callable[..., Server], wired: bool = True) -> None:
        self.database, self.start_server, self.wired, self.all = database, start_server, wired, []

    def start(self, *flags: object, lease: float = LEASE) -> Server:
        wire = Wire(self.database) if self.wired else self.database
        replica = self.start_server("--lease", lease, "--threads", 1, *flags, env={"MUSTER_STORE": wire.url})
        replica.wire, replica.calls = wire, replica.channel()
        self.all.append(replica)
        return replica

    def grow(self, count: int, lease: float = LEASE) -> list[Server]:
        added = [self.start(lease=lease) for _ in range(count)]
        live = self.live()
        wait_until(lambda: all(metric(replica, "muster_cluster_replicas") == len(live) for replica in live))
        return added

    def live(self) -> list[Server]:
        return [replica for replica in self.all if replica.process.returncode is None]

    def owners(self) -> dict[str, Server]:
        by_address = {replica.address: replica for replica in self.all}
        query = "SELECT name, address FROM muster_instances JOIN muster_replicas ON owner = id"
        return {name: by_address[address] for name, address in self.database.sql(query)}

    def owner(self, name: str) -> Server:
        return wait_until(lambda: self.owners().get(name))

    def others(self, name: str) -> list[Server]:
        owner = self.owner(name)
        return [replica for replica in self.live() if replica is not owner]


class City:
    """An instance with a writer and a subscriber at each replica, and a feed. Each moves on when its replica fails."""

    def __init__(self, name: str, cluster: Cluster) -> None:
        self.name, self.cluster, self.stopping = name, cluster, threading.Event()
        self.writers = [Writer(f"{name}{i}") for i in range(4)]
        self.watches, self.updates = [Folded(None) for _ in range(3)], {}
        problem = {"config": {"model": "MODEL_DEADLINE", "solver": "d-cts"}, "agents": AGENTS}
        patiently(Instance(cluster.live()[0].calls, name).CreateInstance, problem=problem, request_id="create")
        self.window = []

    def acknowledged(self) -> int:
        return sum(len(writer.revisions) for writer in self.writers)

    def jobs(self) -> list[Callable[[], None]]:
        steps = [writer.send for writer in self.writers[:3]] + [self._feed]
        steps += [lambda instance, watch=watch: self._watch(instance, watch) for watch in self.watches]
        return [lambda step=step, i=i: self._repeat(step, i) for i, step in enumerate(steps)]

    def _repeat(self, step: Callable[[Instance], None], turn: int) -> None:
        while not self.stopping.wait(0.02):
            live = self.cluster.live()
            replica = live[turn % len(live)]
            try:
                step(Instance(replica.calls, self.name))
            except grpc.RpcError as error:
                # gRPC itself cancels a call that arrives just as its server closes.
                closed = error.code() == grpc.StatusCode.CANCELLED and "shutting down" in replica.log_path.read_text()
                assert self.stopping.is_set() or closed or error.code() == grpc.StatusCode.UNAVAILABLE, error
                turn += 1

    def _feed(self, instance: Instance) -> None:
        """Sends a few batches without waiting. They must take effect in order, however often they are sent."""
        writer = self.writers[3]
        if not self.window:
            ids = [f"{writer.name}-{len(writer.revisions) + i}" for i in range(3)]
            self.window = [{"request_id": name, "changes": [
                {"add_task": {"task": {"id": name, "location": at(1), "workload": 1, "deadline": 1e6}}},
                {"advance_clock": {"by": 1}}]} for name in ids]
        batches = [request("StreamChanges", instance=self.name, **batch) for batch in self.window]
        for answer in instance.stub.StreamChanges(iter(batches), timeout=60):
            writer.acknowledged = self.window.pop(0)
            assert answer.request_id == writer.acknowledged["request_id"] and not answer.HasField("fault"), answer
            writer.revisions.append(answer.revision)
        assert not self.window

    def _resume(self, instance: Instance, watch: Folded) -> None:
        place = {"after_sequence": watch.last.sequence, "epoch": watch.last.epoch} if watch.last else {}
        watch.stream = instance.WatchAllocation(**place)

    def _step(self, watch: Folded) -> None:
        update = watch.step()
        assert update.snapshot or self.updates.setdefault(update.sequence, update) == update

    def _watch(self, instance: Instance, watch: Folded) -> None:
        self._resume(instance, watch)
        while not self.stopping.is_set():
            self._step(watch)

    def stop(self) -> None:
        self.stopping.set()
        for watch in self.watches:
            if watch.stream:
                watch.stream.cancel()

    def check(self, replica: Server) -> None:
        """Each batch adds a task and moves the clock by one, so a lost or doubled one shows in the clock."""
        instance = Instance(replica.calls, self.name)
        if self.window:
            self._feed(instance)
        for writer in self.writers:
            if writer.unanswered:
                writer.send(instance)
            assert writer.revisions == sorted(writer.revisions)
        for writer in self.writers[:3]:
            assert instance.ApplyChanges(**writer.acknowledged).revision == writer.revisions[-1]
        revisions, now = sorted(r for writer in self.writers for r in writer.revisions), instance.GetInstance()
        assert revisions == list(range(2, now.revision + 1)) and now.time == len(revisions)
        allocation = instance.GetAllocation(min_revision=now.revision).allocation
        ended = allocation.counts.completed + allocation.counts.expired
        assert allocation.counts.tasks + ended == len(revisions)
        for watch in self.watches:
            self._resume(instance, watch)
            while watch.last.sequence < allocation.sequence:
                self._step(watch)
            watch.stream.cancel()
            assert watch.rows == rows(allocation.assignments) and watch.snapshots == 1
            assert len(watch.outcomes) == len({outcome.task for outcome in watch.outcomes})


class Load:
    """While the block runs, three instances are written and watched. Then their histories are checked, as the replicas
    have them and as a new replica reads them from the database."""

    def __init__(self, cluster: Cluster) -> None:
        self.cluster, self.cities = cluster, [City(name, cluster) for name in ("east", "north", "south")]

    def __enter__(self) -> "Load":
        jobs = [job for city in self.cities for job in city.jobs()]
        self.pool = ThreadPoolExecutor(len(jobs))
        self.running = [self.pool.submit(job) for job in jobs]
        return self

    def progress(self, everybody: bool = True) -> None:
        """Waits until each instance has acknowledged more, or each writer and subscriber has had more."""
        def counts() -> list[int]:
            for job in self.running:
                assert not job.done(), job.result()
            if not everybody:
                return [city.acknowledged() for city in self.cities]
            return [len(writer.revisions) for city in self.cities for writer in city.writers] + [
                watch.last.sequence if watch.last else 0 for city in self.cities for watch in city.watches]

        before = counts()
        wait_until(lambda: all(now >= then + 5 for now, then in zip(counts(), before)))

    def __exit__(self, failure: type | None, *_: object) -> None:
        while not all(job.done() for job in self.running):
            for city in self.cities:
                city.stop()
            time.sleep(0.01)
        if failure:
            return
        for job in self.running:
            job.result()
        for city, replica in zip(self.cities, itertools.cycle(self.cluster.live())):
            patiently(city.check, replica=replica)
        for replica in self.cluster.live():
            assert replica.stop() == 0
        fresh = self.cluster.start()
        for city in self.cities:
            patiently(city.check, replica=fresh)


class Feed:
    """A StreamChanges call that stays open."""

    def __init__(self, channel: grpc.Channel) -> None:
        self.batches = queue.Queue()
        self.answers: Iterator = Instance(channel).stub.StreamChanges(iter(self.batches.get, None), timeout=60)

    def send(self, name: str, by: int = 1) -> None:
        self.batches.put(request("StreamChanges", instance=name, changes=[{"advance_clock": {"by": by}}]))
