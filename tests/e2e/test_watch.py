"""WatchAllocation: snapshots, differences, resuming, filters and slow subscribers."""
import math
import random
import time

import grpc
import pytest
from conftest import wait_until
from muster.v1 import allocation_pb2, problem_pb2
from service import Folded, Instance, at, refusal, rows

AGENTS = [{"id": "west", "location": at(0)}, {"id": "east", "location": at(100)}]


def task(name, x, workload=5, deadline=1000):
    return {"id": name, "location": at(x), "workload": workload, "deadline": deadline}


@pytest.fixture
def city(server):
    return Instance(server.channel()).create(AGENTS, solver="d-cts")


def test_a_snapshot_is_followed_by_differences_with_their_costs(city):
    first = city.allocation(city.AddTask(task=task("a", 10, deadline=20)))
    watch = Folded(city.WatchAllocation())
    snapshot = watch.step()
    assert snapshot.snapshot and watch.rows == {("west", "a", 10, 15)} and snapshot.total_stats == first.stats

    update = watch.until(city.AddTask(task=task("b", 97)).revision)
    assert not update.snapshot and rows(update.added) == {("east", "b", 3, 8)} and update.objective == 2
    for counter in ("messages", "bytes", "nccc"):
        step, total, earlier = (getattr(stats, counter) for stats in (update.stats, update.total_stats, first.stats))
        assert 0 < step == total - earlier

    city.AddTask(task=task("hopeless", 5000, deadline=12))
    last = watch.until(city.AdvanceClock(to=60).revision)
    name = allocation_pb2.Ending.Name
    assert [(o.task, name(o.ending), o.time, o.first_arrival, o.agents) for o in watch.outcomes] == [
        ("b", "ENDING_COMPLETED", 8, 3, ["east"]), ("hopeless", "ENDING_EXPIRED", 12, 0, []),
        ("a", "ENDING_COMPLETED", 15, 10, ["west"])]
    assert (last.counts.completed, last.counts.expired, last.time, watch.rows) == (2, 1, 60, set())


def test_a_stream_resumes_without_gap_or_repeat(city):
    whole = city.WatchAllocation()
    updates = [next(whole)]
    for i in range(5):
        city.allocation(city.AddTask(task=task(f"t{i}", i)))
    updates += [next(whole) for _ in range(5)]
    resumed = city.WatchAllocation(after_sequence=updates[2].sequence, epoch=updates[2].epoch)
    assert [next(resumed) for _ in range(3)] == updates[3:]


def test_a_stream_that_cannot_resume_starts_with_a_snapshot(start_server):
    city = Instance(start_server("--max-history-updates", 2).channel()).create(AGENTS, solver="d-cts")
    for i in range(4):
        latest = city.allocation(city.AddTask(task=task(f"t{i}", i))).sequence
    assert not next(city.WatchAllocation(after_sequence=latest - 2)).snapshot
    assert next(city.WatchAllocation(after_sequence=latest - 3)).snapshot
    assert next(city.WatchAllocation(after_sequence=latest + 1)).snapshot
    assert next(city.WatchAllocation(after_sequence=latest - 1, epoch="of an earlier instance")).snapshot


def test_a_stream_can_be_limited_to_some_agents(city):
    city.allocation(city.AddTask(task=task("a", 1)))
    watch = Folded(city.WatchAllocation(agents=["east"]))
    assert watch.step().snapshot and not watch.rows
    city.allocation(city.UpdateTask(task={"id": "a", "workload": 7}))
    city.AddTask(task=task("b", 98))
    update = watch.step()
    assert watch.rows == {("east", "b", 2, 7)} and update.sequence == update.previous_sequence + 2
    city.AdvanceClock(to=50)
    assert [outcome.task for outcome in watch.step().outcomes] == ["b"] and not watch.rows


def test_a_stalled_subscriber_delays_nobody_and_gets_a_snapshot(start_server):
    server = start_server("--max-history-updates", 20)
    names = [f"{i:0100}" for i in range(100)]
    agents = [{"id": name, "location": at(0)} for name in names]
    city = Instance(server.channel()).create(agents, [task(name, 1, 10**6, 10**7) for name in names], solver="nearest")
    # Its own connection, whose window does not grow.
    narrow = server.channel(("grpc.http2.bdp_probe", 0), ("grpc.use_local_subchannel_pool", 1))
    stalled, prompt = Folded(Instance(narrow).WatchAllocation()), Folded(city.WatchAllocation())
    stalled.step()
    for i in range(300):  # 40 kB each
        changes = [{"update_task": {"task": {"id": name, "workload": 1000 + i}}} for name in names]
        prompt.until(city.ApplyChanges(changes=changes).revision)
    stalled.until(prompt.last.revision)
    assert prompt.snapshots == 1 < stalled.snapshots and stalled.rows == prompt.rows


def test_deleting_an_instance_ends_its_streams(city):
    stream = city.WatchAllocation()
    next(stream)
    city.DeleteInstance()
    assert refusal(next, stream) == ("NOT_FOUND", 'instance "city" was deleted')


def test_the_wall_clock_completes_tasks_by_itself(server):
    city = Instance(server.channel()).create(AGENTS, clock="CLOCK_WALL")
    watch = Folded(city.WatchAllocation())
    watch.step()
    began = time.time()
    revision = city.AddTask(task=task("a", 0, workload=1, deadline=began + 100.5)).revision
    wait_until(lambda: watch.step().outcomes)
    assert int(began) + 1 <= watch.outcomes[0].time <= time.time()
    assert (watch.last.revision, watch.last.counts.completed) == (revision, 1)
    assert refusal(city.AdvanceClock, by=1)[0] == "FAILED_PRECONDITION"


def random_change(rng, now):
    place = at(rng.randint(0, 40), rng.randint(0, 40))
    agent, name = f"a{rng.randrange(6)}", f"t{rng.randrange(12)}"
    new_task = {"id": name, "location": place, "workload": rng.randint(0, 60), "deadline": now + rng.randint(0, 90),
                "release": now + rng.choice([0, 0, 15]), "completion": rng.choice([0, 0, 0, 2])}
    return rng.choice([
        {"add_agent": {"agent": {"id": agent, "location": place, "speed": rng.choice([1, 3])}}},
        {"add_agent": {"agent": {"id": agent, "workRate": rng.choice([0, 0.5, 2])}}},
        {"update_agent": {"agent": {"id": agent, "location": place}}},
        {"remove_agent": {"id": agent}},
        *[{"add_task": {"task": new_task}}] * 4,
        {"update_task": {"task": {"id": name, "workload": rng.randint(0, 60)}}},
        {"update_task": {"task": new_task}},
        {"remove_task": {"id": name}},
        {"complete_task": {"id": name}},
        {"set_solver": {"solver": rng.choice(["auto", "d-cts", "dsa-sdp", "nearest"])}},
        *[{"advance_clock": {"by": rng.randint(0, 15)}}] * 3,
    ])


def assert_feasible(instance, assignments):
    agents, tasks = ({item.id: item for item in items} for items in (instance.problem.agents, instance.problem.tasks))
    whereabouts = {}
    for stay in assignments:
        agent, target = agents[stay.agent], tasks[stay.task]
        assert target.release <= instance.time and stay.start <= stay.end
        place, free_at = whereabouts.get(stay.agent, (agent.location if agent.HasField("location") else None, None))
        if stay.start > instance.time or free_at is not None:
            distance = math.dist((place.x, place.y), (target.location.x, target.location.y)) if place else 0
            assert stay.start + 1e-4 >= (instance.time if free_at is None else free_at) + distance / agent.speed
            # Work that ends by report is seen through, even if it is late.
            assert stay.end <= target.deadline or target.completion == problem_pb2.COMPLETION_REPORTED
        whereabouts[stay.agent] = target.location, stay.end


@pytest.mark.parametrize("seed", range(3))
def test_the_folded_stream_equals_the_allocation_and_is_feasible(server, seed):
    rng, city = random.Random(seed), Instance(server.channel()).create(seed=seed)
    watch, instance, assigned = Folded(city.WatchAllocation()), city.GetInstance(), 0
    for _ in range(400):
        changes = [random_change(rng, instance.time) for _ in range(rng.choice([1, 1, 2]))]
        try:
            answer = city.ApplyChanges(changes=changes)
        except grpc.RpcError as error:
            assert error.code().name in ("NOT_FOUND", "ALREADY_EXISTS", "INVALID_ARGUMENT", "FAILED_PRECONDITION")
            assert city.GetInstance() == instance
            continue
        allocation, instance = city.allocation(answer), city.GetInstance()
        watch.until(sequence=allocation.sequence)
        assert (watch.rows, watch.last.objective) == (rows(allocation.assignments), allocation.objective)
        assert not allocation.HasField("fault")
        assert_feasible(instance, allocation.assignments)
        assigned += len(allocation.assignments)
    assert assigned > 100 and watch.snapshots == 1
