"""The dispatch model through the API: its stream, previews of an offer, and a restart in the middle of a day."""
import pytest
from google.protobuf import json_format
from replicas import Cluster, patiently
from service import Instance

HOUR = 3600
PLACES = ["depot", "north", "east", "south"]
MATRIX = {"places": PLACES, "seconds": [0, 600, 900, 1200,
                                        700, 0, 300, -1,
                                        900, 400, 0, 1500,
                                        1200, 2000, 1500, 0]}
LUNCH = {"earliest": 12 * HOUR, "latest": 13 * HOUR, "duration": 1800}


def place(name):
    return {"place": name}


def window(earliest, latest):
    return [{"earliest": earliest * HOUR, "latest": latest * HOUR}]


def van(name):
    return {"id": name, "location": place("depot"), "base": place("depot"), "capacity": 4, "shift_start": 8 * HOUR,
            "shift_end": 17 * HOUR, "breaks": [LUNCH]}


def create(channel, agents, tasks):
    day = Instance(channel, "day")
    config = {"model": "MODEL_DISPATCH", "start_time": 8 * HOUR}
    day.CreateInstance(problem={"config": config, "travel_matrices": [MATRIX], "agents": agents, "tasks": tasks})
    return day


def busy_day(channel):
    return create(channel, [van("a"), van("b")], [
        {"id": "sofa", "location": place("north"), "load": 3, "duration": 600,
         "drop_off": {"location": place("east"), "duration": 300, "windows": window(14, 15)}},
        {"id": "box", "location": place("south"), "load": 2, "windows": window(15, 16)},
        {"id": "piano", "location": place("east"), "needs": [{"count": 2}], "together": True, "duration": 1800,
         "windows": window(9, 10)},
        {"id": "tune", "location": place("east"), "duration": 900, "after": [{"task": "piano", "min_lag": 4 * HOUR}]}])


def texts(messages):
    return sorted(json_format.MessageToJson(message, sort_keys=True) for message in messages)


class Follower:
    """Folds a stream's stops and breaks, whole."""

    def __init__(self, stream):
        self.stream, self.stops, self.breaks, self.sequence = stream, [], [], 0

    def until(self, sequence):
        while self.sequence < sequence:
            update = next(self.stream)
            assert update.snapshot == (self.sequence == 0)
            for held, removed, added in [(self.stops, update.removed, update.added),
                                         (self.breaks, update.removed_breaks, update.added_breaks)]:
                for row in removed:
                    held.remove(row)
                held.extend(added)
            self.sequence = update.sequence
        return texts(self.stops), texts(self.breaks)


def test_the_folded_stream_is_the_allocation_with_its_breaks(server):
    day = busy_day(server.channel())
    follower = Follower(day.WatchAllocation())
    follower.until(1)
    changes = [{"advance_clock": {"to": 9 * HOUR}},
               {"add_task": {"task": {"id": "leak", "location": place("north"), "duration": 2 * HOUR, "tier": 1}}},
               {"update_agent": {"agent": {"id": "b", "breaks": [{**LUNCH, "duration": 2700}]}}},
               {"advance_clock": {"to": 12 * HOUR + 60}},
               {"update_travel": {"travel_matrices": [{"places": PLACES[:2], "seconds": [0, 60, 60, 0]}]}},
               {"advance_clock": {"to": 18 * HOUR}}]
    breaks_seen = set()
    for change in changes:
        allocation = day.allocation(day.ApplyChanges(changes=[change]))
        assert follower.until(allocation.sequence) == (texts(allocation.assignments), texts(allocation.breaks))
        breaks_seen |= {(rest.agent, rest.end - rest.start) for rest in allocation.breaks}
    assert breaks_seen == {("a", 1800), ("b", 1800), ("b", 2700)}
    assert (allocation.counts.completed, len(allocation.assignments), len(allocation.breaks)) == (5, 0, 0)


def test_a_preview_says_whether_a_slot_can_be_offered_and_what_it_costs(server):
    booked = {"id": "booked", "location": place("north"), "duration": HOUR, "windows": window(14, 14)}
    day = create(server.channel(), [van("a")], [booked])
    before = day.allocation()

    def offer(earliest, latest):
        task = {"id": "new", "location": place("east"), "duration": 1800, "windows": window(earliest, latest),
                "costs": {"wait": 0}}
        return day.PreviewChanges(changes=[{"add_task": {"task": task}}], time_limit=60)

    afternoon = offer(14, 16)
    assert [(row.task, row.start) for row in afternoon.added] == [("new", 15 * HOUR + 300)]
    assert not afternoon.removed and not afternoon.unassigned
    # The way home grows from 700 s to 300 + 900 s.
    assert afternoon.objective - afternoon.objective_before == pytest.approx(50)

    clash = offer(14, 14.5)
    assert clash.counts.unassigned == 1
    assert "no time for it within its window" in clash.unassigned["new"].summary
    assert list(clash.unassigned["new"].blocking_tasks) == ["booked"]
    assert "after the end of its shift" in offer(16.5, 17).unassigned["new"].summary
    assert day.allocation() == before


def stop_at_lunch(day):
    """Both vans are on a break, and have loads on board."""
    allocation = day.allocation(day.AdvanceClock(to=12 * HOUR + 600))
    assert [(rest.agent, rest.start) for rest in allocation.breaks] == [("a", 12 * HOUR), ("b", 12 * HOUR)]
    stops = {(row.task, row.drop_off) for row in allocation.assignments}
    assert stops == {("sofa", True), ("box", False), ("tune", False)}
    return day.GetInstance(), allocation


def assert_goes_on(day, instance, allocation):
    assert (patiently(day.GetInstance), day.allocation()) == (instance, allocation)
    evening = day.allocation(day.AdvanceClock(to=18 * HOUR))
    assert (evening.counts.completed, evening.counts.expired) == (4, 0)
    assert evening.objective == pytest.approx(allocation.objective)


def test_a_restart_in_the_middle_of_the_day_gives_the_same_state(start_server):
    first = start_server()
    before = stop_at_lunch(busy_day(first.channel()))
    first.kill()
    assert_goes_on(Instance(start_server().channel(), "day"), *before)


def test_another_replica_takes_the_day_over(database, start_server):
    cluster = Cluster(database, start_server)
    before = stop_at_lunch(busy_day(cluster.grow(2)[0].calls))
    cluster.owner("day").kill()
    assert_goes_on(Instance(cluster.live()[0].calls, "day"), *before)
    assert cluster.live()[0].stop() == 0


def test_an_export_has_a_format_that_the_first_release_refuses(server):
    state = busy_day(server.channel()).ExportInstance().state
    assert state.format_version > 1 and state.travel_matrices and state.breaks
