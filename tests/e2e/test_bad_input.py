"""Each refusal has a canonical code, names the field, the id and the cause, and changes nothing."""
import pytest
from service import Instance, at, refusal

BAD = "INVALID_ARGUMENT"
PLACE = {"latitude": 51.5, "longitude": -0.1}

CHANGES = [
    ("AddAgent", {"agent": {"id": "a"}}, "ALREADY_EXISTS", 'agent "a": id is already taken by an agent'),
    ("AddAgent", {}, BAD, 'agent "": id is missing'),
    ("AddAgent", {"agent": {"id": "b", "speed": "NaN"}}, BAD, 'agent "b": speed is NaN'),
    ("AddAgent", {"agent": {"id": "b", "workRate": -1}}, BAD, 'agent "b": work_rate is -1, but cannot be negative'),
    ("AddAgent", {"agent": {"id": "b", "capacity": 1}}, BAD,
     'agent "b": capacity would be ignored: the deadline model'),
    ("AddAgent", {"agent": {"id": "b", "location": at(0)}}, BAD, 'agent "b": location.x would be ignored'),
    ("AddAgent", {"agent": {"id": "b"}, "candidacies": [{"task": "t"}]}, BAD,
     'agent "b": candidacies would be ignored'),
    ("AddAgent", {"agent": {"id": "b\n\x1b", "speed": -2}}, BAD, r'agent "b\n\x1b": speed is -2'),
    ("UpdateAgent", {"agent": {"id": "b", "speed": 1}}, "NOT_FOUND", 'agent "b": id is not among the agents'),
    ("UpdateAgent", {"agent": {"id": "a"}}, BAD, 'agent "a": update_mask and the fields that are set name nothing'),
    ("UpdateAgent", {"agent": {"id": "a"}, "update_mask": "location.x"}, BAD,
     'agent "a": update_mask names "location.x"'),
    ("UpdateAgent", {"agent": {"id": "a"}, "update_mask": "capacity"}, BAD, 'agent "a": capacity would be ignored'),
    ("RemoveAgent", {"id": "t"}, "NOT_FOUND", 'agent "t": id is not among the agents'),
    ("AddTask", {"task": {"id": "t"}}, "ALREADY_EXISTS", 'task "t": id is already taken by an open task'),
    ("AddTask", {"task": {"id": "later"}}, "ALREADY_EXISTS", 'task "later": id is already taken'),
    ("AddTask", {"task": {"id": "u", "workload": "Infinity"}}, BAD, 'task "u": workload is infinite'),
    ("AddTask", {"task": {"id": "u", "deadline": 1.8e12}}, BAD,
     'task "u": deadline is 1800000000000, outside 0..1e+12; times are seconds, not milliseconds'),
    ("AddTask", {"task": {"id": "u", "location": {"latitude": 151.2, "longitude": -33.9}}}, BAD,
     'task "u": location.latitude is 151.2, outside -90..90; are latitude and longitude swapped?'),
    ("AddTask", {"task": {"id": "u", "location": {"longitude": 200}}}, BAD, 'task "u": location.longitude is 200'),
    ("AddTask", {"task": {"id": "u", "delayCost": 0}}, BAD, 'task "u": delay_cost would be ignored'),
    ("AddTask", {"task": {"id": "u", "valueTable": [0]}}, BAD, 'task "u": value_table would be ignored'),
    ("AddTask", {"task": {"id": "u", "completion": 7}}, BAD,
     'task "u": completion is 7, which this server does not know'),
    ("UpdateTask", {"task": {"id": "t", "priority": -3}}, BAD, 'task "t": priority is -3'),
    ("RemoveTask", {"id": "u"}, "NOT_FOUND", 'task "u": id is not among the open tasks'),
    ("CompleteTask", {"id": "later"}, "FAILED_PRECONDITION", 'task "later": release is 50 and the clock shows 10'),
    ("AddGroup", {"group": {"id": "g", "tasks": ["t"]}}, BAD, 'group "g": groups would be ignored'),
    ("SetSolver", {"solver": "fastest"}, BAD,
     'set_solver: solver "fastest" is unknown to the deadline model, which has'),
    ("SetSolver", {"parameters": {"luck": 1}}, BAD, 'set_solver: parameters["luck"] is unknown to solver'),
    ("AdvanceClock", {"to": 9}, "FAILED_PRECONDITION", "advance_clock: to is 9, but the clock already shows 10"),
    ("AdvanceClock", {"by": 0.5}, BAD, "advance_clock: by is 0.5, but the clock moves in whole seconds"),
    ("AdvanceClock", {}, BAD, "advance_clock: to or by is missing"),
    ("ApplyChanges", {}, BAD, "changes is empty"),
    ("ApplyChanges", {"changes": [{}]}, BAD, "changes[0] holds no change"),
    ("ApplyChanges", {"changes": [{"advance_clock": {"by": 1}}, {"remove_task": {"id": "t"}}]}, BAD,
     'changes[1] task "t": no change may follow advance_clock'),
]

DEADLINE = {"model": "MODEL_DEADLINE"}
PROBLEMS = [
    ({}, BAD, "config: model is missing"),
    ({"config": {**DEADLINE, "solver": "fms"}}, BAD, 'config: solver "fms" is unknown to the deadline model'),
    ({"config": {**DEADLINE, "clock": "CLOCK_WALL", "startTime": 5}}, BAD, "config: start_time would be ignored"),
    ({"config": {**DEADLINE, "rates": {"rule": "RATE_RULE_BY_SIZE"}}}, BAD, "config: rates.factor_by_size is missing"),
    ({"config": {**DEADLINE, "rates": {"seed": 4}}}, BAD, "config: rates.seed would be ignored"),
    ({"config": DEADLINE, "agents": [{"id": "a", "location": PLACE}]}, BAD,
     'agents[0] "a": location.latitude would be ignored: the metric takes x and y'),
    ({"config": DEADLINE, "agents": [{"id": "a"}], "tasks": [{"id": "t"}, {"id": "u"}, {"id": "t"}]}, "ALREADY_EXISTS",
     'tasks[2] "t": id is already taken'),
]


def assert_refused(call, fields, code, start):
    actual_code, message = refusal(call, **fields)
    assert (actual_code, message[:len(start)]) == (code, start)


def test_bad_changes_are_refused_and_change_nothing(server):
    tasks = [{"id": "t", "location": PLACE, "workload": 9, "deadline": 99}, {"id": "later", "release": 50}]
    city = Instance(server.channel()).create([{"id": "a"}], tasks, metric="METRIC_HAVERSINE", startTime=10)
    before = city.GetInstance(), city.allocation().assignments
    for method, fields, code, start in CHANGES:
        assert_refused(getattr(city, method), fields, code, start)
    assert (city.GetInstance(), city.allocation().assignments) == before


def test_bad_problems_create_nothing(server):
    city = Instance(server.channel())
    for problem, code, start in PROBLEMS:
        assert_refused(city.CreateInstance, {"problem": problem}, code, start)
    assert refusal(city.GetInstance)[0] == "NOT_FOUND"


@pytest.mark.parametrize("name", ["", "two words", 'a"b'])
def test_bad_names_are_refused(server, name):
    assert_refused(Instance(server.channel(), name).create, {}, BAD, "instance ")
