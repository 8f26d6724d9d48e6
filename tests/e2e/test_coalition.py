"""The coalition model and its solvers on a live instance."""
import random

import grpc
import pytest
from service import Folded, Instance, at, refusal, rows

BOUNDED = ["bms", "bfms", "greedy-bfms"]
SOLVERS = ["auto", "bnb-fms", "fms", "dsa", "opga", "sdpop", *BOUNDED]


def create(server, agents=(), tasks=(), **config):
    return Instance(server.channel()).create(agents, tasks, model="MODEL_COALITION", **config)


def named(ids):
    return [{"id": str(name)} for name in ids]


def listed(name, values, **fields):
    return {"id": name, "candidates": [{"agent": str(a), "value": value} for a, value in values.items()], **fields}


def pairs(allocation):
    return {(a.agent, a.task) for a in allocation.assignments}


def worth(problem, assigned):
    """The objective of listed candidates, worked out from the problem that the service gives back."""
    total = 0
    for task in problem.tasks:
        team = [i for i, candidate in enumerate(task.candidates) if (candidate.agent, task.id) in assigned]
        if team:
            total += sum(task.candidates[i].value for i in team) + task.value_table[sum(1 << i for i in team)]
    return total


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_folded_stream_is_the_allocation_after_each_change(server, solver):
    draw, agents, tasks = random.Random(1), list(range(8)), []
    city = create(server, named(agents), solver=solver)
    watch = Folded(city.WatchAllocation())
    for step in range(24):
        if step % 8 == 7:
            answer = city.RemoveAgent(id=str(agents.pop(draw.randrange(len(agents)))))
        elif step % 4 == 2:
            answer = city.RemoveTask(id=tasks.pop(draw.randrange(len(tasks))))
        else:
            tasks.append(f"t{step}")
            answer = city.AddTask(task=listed(tasks[-1], {agent: 0.1 for agent in draw.sample(agents, 3)},
                                              value_table=[0] + [draw.random() for _ in range(7)]))
        allocation = city.allocation(answer)
        update = watch.until(answer.revision, allocation.sequence)
        assert not allocation.HasField("fault") and watch.rows == rows(allocation.assignments)
        expected = worth(city.GetInstance().problem, pairs(allocation))
        assert update.objective == allocation.objective == pytest.approx(expected)
    assert allocation.objective > 0 and allocation.stats.nccc > 0
    assert (allocation.stats.messages == 0) == (solver == "auto")


def test_an_agent_arrives_with_its_candidacies_and_takes_them_away(server):
    city = create(server, named("a"), [listed("x", {"a": 0}, value_table=[0, 1]), listed("y", {"a": 2})])
    assert pairs(city.allocation()) == {("a", "y")}
    # "b" is worth nothing alone, and 5 with "a".
    joined = city.allocation(city.AddAgent(agent={"id": "b"}, candidacies=[{"task": "x", "value_table": [0, 5]}]))
    assert (pairs(joined), joined.objective) == ({("a", "x"), ("b", "x")}, 5)
    assert pairs(city.allocation(city.RemoveAgent(id="b"))) == {("a", "y")}
    assert city.GetInstance().problem.tasks[0].value_table == [0, 1]


def test_derived_candidates_follow_a_moving_agent(server):
    needs = {"range": 10, "travel_cost": 1, "skills": [{"name": "medic", "count": 1}, {"name": "fire", "count": 2}]}
    crews = [{"id": f"{side}-{i}", "location": at(x), "skills": {"fire": 1}}
             for side, x in (("west", 0), ("east", 100)) for i in (1, 2)]
    city = create(server, [{"id": "medic", "location": at(3), "skills": {"medic": 1}}, *crews],
                  [{"id": "west", "location": at(0), "value": 50, **needs},
                   {"id": "east", "location": at(100), "value": 40, **needs}])

    def move_to(x):
        allocation = city.allocation(city.UpdateAgent(agent={"id": "medic", "location": at(x)}, update_mask="location"))
        return pairs(allocation), allocation.objective

    def team(side):
        return {(agent, side) for agent in ("medic", f"{side}-1", f"{side}-2")}

    assert move_to(4) == (team("west"), 50 - 4)
    assert move_to(50) == (set(), 0)
    assert move_to(98) == (team("east"), 40 - 2)


def test_a_table_takes_20_candidates_and_no_more(server):
    city = create(server, named(range(21)))
    code, message = refusal(city.AddTask, task=listed("wide", dict.fromkeys(range(21), 1), value_table=[0, 1]))
    assert code == "INVALID_ARGUMENT" and "21" in message and "20" in message

    table = [0] * (1 << 20)
    table[0b101 << 17] = 7
    full = listed("full", dict.fromkeys(range(20), -1), value_table=table)
    assert pairs(city.allocation(city.AddTask(task=full))) == {("17", "full"), ("19", "full")}
    code, message = refusal(city.AddAgent, agent={"id": "late"}, candidacies=[{"task": "full"}])
    assert code == "INVALID_ARGUMENT" and "20" in message


def test_sdpop_refuses_what_would_not_fit_and_the_instance_goes_on(server):
    city = create(server, named(range(40)), [listed("small", {0: 5})], solver="sdpop")
    assert city.allocation().objective == 5
    wide = listed("wide", dict.fromkeys(range(40), 1))
    refused = city.allocation(city.AddTask(task=wide))
    assert refused.fault.code == grpc.StatusCode.RESOURCE_EXHAUSTED.value[0]
    assert "memory_limit_mb" in refused.fault.message and pairs(refused) == {("0", "small")}

    assert not city.allocation(city.RemoveTask(id="wide")).HasField("fault")
    city.AddTask(task=wide)
    other = city.allocation(city.SetSolver(solver="bnb-fms"))
    assert not other.HasField("fault") and other.objective == 5 + 39


@pytest.mark.parametrize("solver", BOUNDED)
def test_a_bounded_solver_gives_its_bound_and_ratio(server, solver):
    # A cycle. The best is "a" at "x" and "b" at "y": 3 + 4.
    city = create(server, named("ab"), [listed("x", {"a": 0, "b": 0}, value_table=[0, 3, 1, 3.5])], solver=solver)
    watch = Folded(city.WatchAllocation())
    answer = city.AddTask(task=listed("y", {"a": 0, "b": 0}, value_table=[0, 2, 4, 5]))
    for result in (city.allocation(answer), watch.until(answer.revision)):
        assert 0 < result.objective <= 7 <= result.bound
        assert result.approximation_ratio == pytest.approx(result.bound / result.objective)
