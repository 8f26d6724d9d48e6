"""The capacity model's solvers on live instances, and its verbs of `muster`."""
import json
import random

import pytest
from service import Folded, Instance, at, rows
from test_cli import Cli

SOLVERS = ["auto", "la-dcop", "dsa", "greedy"]


def job(name, delay_cost=0, load=1, **values):
    candidates = [{"agent": agent, "value": value, "load": load} for agent, value in values.items()]
    return {"id": name, "candidates": candidates, "delayCost": delay_cost}


def pairs(allocation):
    return {(a.agent, a.task) for a in allocation.assignments}


def depot(server, solver, agents, tasks=()):
    return Instance(server.channel()).create(agents, tasks, model="MODEL_CAPACITY", solver=solver)


@pytest.mark.parametrize("solver", SOLVERS)
def test_groups_come_and_go(server, solver):
    live = depot(server, solver, [{"id": "a"}, {"id": "b"}], [job("x", a=3), job("y", b=2), job("z", delay_cost=1)])
    assert live.allocation(live.AddGroup(group={"id": "all", "tasks": ["x", "y", "z"]})).objective == -1
    assert live.allocation(live.RemoveGroup(id="all")).objective == 3 + 2 - 1
    assert pairs(live.allocation(live.AddGroup(group={"id": "one", "tasks": ["x", "y"], "count": 1}))) == {("a", "x")}
    after = live.allocation(live.RemoveAgent(id="a"))
    assert pairs(after) == {("b", "y")} and (after.stats.messages > 0) == (solver != "auto")


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_stream_never_holds_part_of_a_group_or_too_much_load(server, solver):
    draw = random.Random(1)
    agents = [f"a{i}" for i in range(6)]
    loads = {f"t{i}": draw.choice([0.5, 1, 1.5]) for i in range(18)}
    tasks = [job(name, 0.1, load, **{agent: draw.uniform(-0.2, 1) for agent in draw.sample(agents, 3)})
             for name, load in loads.items()]
    live = depot(server, solver, [{"id": agent, "capacity": 2} for agent in agents], tasks)
    watch = Folded(live.WatchAllocation())
    watch.step()

    # Changes are not waited for, so some arrive during a repair.
    groups, capacities = {}, dict.fromkeys(agents, 2)
    history = {1: ({}, dict(capacities))}
    for step in range(80):
        loose = sorted(set(loads).difference(*(members for members, _ in groups.values())))
        if draw.random() < 0.3:
            agent = draw.choice(agents)
            capacities[agent] = draw.choice([0, 1, 2, 3])
            answer = live.UpdateAgent(agent={"id": agent, "capacity": capacities[agent]})
        elif len(groups) == 4 or (groups and draw.random() < 0.3):
            name = draw.choice(sorted(groups))
            del groups[name]
            answer = live.RemoveGroup(id=name)
        else:
            members, count = draw.sample(loose, 3), draw.choice([1, 2, 3])
            groups[f"g{step}"] = (set(members), count)
            answer = live.AddGroup(group={"id": f"g{step}", "tasks": members, "count": count})
        history[answer.revision] = (dict(groups), dict(capacities))

    final = live.allocation(answer)
    whole_groups = 0
    while watch.last.sequence < final.sequence:
        groups, capacities = history[watch.step().revision]
        served = [task for _, task, _, _ in watch.rows]
        assert len(served) == len(set(served))
        for members, count in groups.values():
            assert len(members.intersection(served)) in (0, count)
            whole_groups += count > 1 and not members.isdisjoint(served)
        for agent, capacity in capacities.items():
            assert sum(loads[task] for holder, task, _, _ in watch.rows if holder == agent) <= capacity
    assert whole_groups > 0
    assert watch.rows == rows(final.assignments) and watch.last.objective == final.objective


@pytest.mark.parametrize("solver", SOLVERS)
def test_candidates_follow_skills_and_range(server, solver):
    live = depot(server, solver, [{"id": "fitter", "location": at(50), "capacity": 2, "skills": {"gas": 1}},
                                  {"id": "driver", "location": at(0), "capacity": 2}])
    leak = {"id": "leak", "location": at(0), "value": 10, "skills": [{"name": "gas"}], "range": 20, "travelCost": 0.5,
            "load": 2}
    assert pairs(live.allocation(live.AddTask(task=leak))) == set()
    near = live.allocation(live.UpdateAgent(agent={"id": "fitter", "location": at(4)}))
    assert pairs(near) == {("fitter", "leak")} and near.objective == 10 - 0.5 * 4
    live.AddAgent(agent={"id": "relief", "location": at(10), "capacity": 2, "skills": {"gas": 1}})
    assert pairs(live.allocation(live.UpdateAgent(agent={"id": "fitter", "capacity": 1}))) == {("relief", "leak")}


def test_the_command_line_lists_candidates_and_groups(muster, server):
    cli, live = Cli(muster, server.address), Instance(server.channel(), "depot")
    cli.run("create", "depot", "-", stdin=json.dumps({"config": {"model": "MODEL_CAPACITY"}, "agents": [{"id": "a"}]}))

    def after(*arguments):
        allocation = live.GetAllocation(min_revision=cli.json(*arguments)["revision"]).allocation
        return pairs(allocation), allocation.objective

    assert after("add", "task", "depot", "left", "--candidate", "a=3") == ({("a", "left")}, 3)
    assert after("add", "task", "depot", "right", "--delay-cost", 1) == ({("a", "left")}, 2)
    assert after("add", "group", "depot", "lift", "left", "right") == (set(), -1)
    both = ({("a", "left"), ("b", "right")}, 7.5)
    assert after("add", "agent", "depot", "b", "--serves", "right=4.5") == both
    assert 'is already in group "lift"' in cli.refusal("add", "group", "depot", "other", "left")
    assert after("remove", "group", "depot", "lift") == both
    assert after("add", "group", "depot", "either", "left", "right", "--count", 1) == ({("b", "right")}, 4.5)
    assert after("remove", "group", "depot", "either") == both

    assert '"either"' in cli.refusal("remove", "group", "depot", "either")
    assert '"ghost"' in cli.refusal("add", "task", "depot", "t", "--candidate", "ghost=1")
    assert '"ghost"' in cli.refusal("add", "agent", "depot", "c", "--serves", "ghost=1")
