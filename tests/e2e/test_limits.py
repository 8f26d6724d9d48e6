"""Past each limit the refusal is RESOURCE_EXHAUSTED, names the limit, and changes nothing."""
import re

import pytest
from conftest import wait_until
from service import Instance, refusal, request

AGENTS = [{"id": "a"}, {"id": "b"}]
BOTH = [{"agent": "a"}, {"agent": "b"}]
TASK = {"id": "t", "candidates": BOTH, "valueTable": [0, 1, 1, 3]}


def add(name, **fields):
    return {"add_task": {"task": {"id": name, **fields}}}


CASES = [
    ("max-message-bytes", 300, "ApplyChanges", {"changes": [add("u" * 200), add("v" * 200)]}),
    ("max-queued-bytes", 300, "ApplyChanges", {"changes": [add("u" * 200), add("v" * 200)]}),
    ("max-message-items", 8, "ApplyChanges", {"changes": [add(name, candidates=BOTH) for name in "uvw"]}),
    ("max-id-bytes", 4, "AddAgent", {"agent": {"id": "longer"}}),
    ("max-id-bytes", 4, "AddAgent", {"agent": {"id": "c", "skills": {"longer": 1}}}),
    ("max-id-bytes", 4, "RemoveTask", {"id": "t", "request_id": "longer"}),
    ("max-batch-changes", 2, "ApplyChanges", {"changes": [add(name) for name in "uvw"]}),
    ("max-agents", 2, "AddAgent", {"agent": {"id": "c"}}),
    ("max-tasks", 2, "ApplyChanges", {"changes": [add("u"), add("v")]}),
    ("max-candidate-pairs", 3, "AddTask", {"task": {"id": "u", "candidates": BOTH}}),
    ("max-candidate-pairs", 3, "AddTask", {"task": {"id": "u", "value": 1}}),
    ("max-value-entries", 7, "AddAgent", {"agent": {"id": "c"}, "candidacies": [{"task": "t"}]}),
    ("max-travel-entries", 1, "UpdateTravel", {"places": [{"id": name, "location": {}} for name in "pq"]}),
    ("max-clock-step", 60, "AdvanceClock", {"to": 61}),
]


def assert_over(limit, most, code_and_message):
    code, message = code_and_message
    assert code == "RESOURCE_EXHAUSTED" and message.endswith(f"is over the limit {limit} of {most}")


def start(start_server, limit, most):
    server = start_server("--in-memory", f"--{limit}", most)
    return server, Instance(server.channel()).create(AGENTS, [TASK], model="MODEL_COALITION")


@pytest.mark.parametrize("limit, most, method, fields", CASES)
def test_a_change_past_a_limit(start_server, limit, most, method, fields):
    _, city = start(start_server, limit, most)
    before = city.GetInstance()
    assert_over(limit, most, refusal(getattr(city, method), **fields))
    assert city.GetInstance() == before and city.RemoveTask(id="t").revision == 2


def test_instances(start_server):
    server, city = start(start_server, "max-instances", 1)
    other = Instance(server.channel(), "other")
    assert_over("max-instances", 1, refusal(other.create))
    city.DeleteInstance()
    other.create()


def test_subscribers(start_server):
    server, city = start(start_server, "max-subscribers", 1)
    stream = city.WatchAllocation()
    next(stream)
    assert_over("max-subscribers", 1, refusal(next, city.WatchAllocation()))
    assert_over("max-subscribers", 1, refusal(next, city.stub.StreamChanges(iter([]))))
    stream.cancel()
    wait_until(lambda: 'muster_subscribers{instance_name="city"} 0' in server.get("/metrics"))
    assert next(city.WatchAllocation()).snapshot


def test_metric_series(start_server):
    server, _ = start(start_server, "max-metric-series", 20)
    Instance(server.channel(), "other").create().allocation()
    metrics = server.get("/metrics")
    assert 0 < metrics.count("instance_name=") <= 20 and "muster_instances_without_series 1\n" in metrics


def test_a_flood_of_empty_items_is_refused_before_it_is_parsed(server):
    def peak_kilobytes():
        with open(f"/proc/{server.process.pid}/status") as status:
            return int(re.search(r"VmHWM:\s*(\d+)", status.read())[1])

    # 8 MB on the wire, and over a gigabyte once parsed.
    tasks = b"\x1a\x00" * 4_000_000
    message = request("CreateInstance", instance="city").SerializeToString() + b"\x12\x80\xa4\xe8\x03" + tasks
    before = peak_kilobytes()
    call = server.channel().unary_unary("/muster.v1.AllocationService/CreateInstance")
    assert_over("max-tasks", 1_000_000, refusal(call, message))
    assert peak_kilobytes() - before < 200_000
    assert refusal(call, b"\x0a\x01\xff") == (
        "INVALID_ARGUMENT", "the request is no valid muster.v1.CreateInstanceRequest; is all its text UTF-8?")


def nested(message, field, content):
    """The bytes of a message field that holds under 128 bytes."""
    return bytes([message.DESCRIPTOR.fields_by_name[field].number << 3 | 2, len(content)]) + content


@pytest.mark.parametrize("method, given_again", [
    # One change that is of one kind, then of another.
    ("ApplyChanges", lambda times: nested(request("ApplyChanges"), "changes", b"\x0a\x00\x12\x00" * times)),
    ("AddTask", lambda times: nested(request("AddTask"), "task", b"") * 2 * times),
])
def test_a_field_that_is_given_again_counts_as_an_item(start_server, method, given_again):
    server, _ = start(start_server, "max-message-items", 50)
    call = server.channel().unary_unary(f"/muster.v1.AllocationService/{method}")
    message = request(method, instance="city").SerializeToString() + given_again(30)
    assert_over("max-message-items", 50, refusal(call, message))
