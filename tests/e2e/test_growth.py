"""The growth model and its solvers, on a live instance and in `muster solve`."""
import json
import math
import random
import subprocess

import pytest
from google.protobuf import json_format
from service import Folded, Instance, at, refusal, rows

SOLVERS = ["auto", "binary-max-sum", "rt-lff", "uniform", "all-on-one"]
# Each with its growth at a cost of 4.
CURVES = [
    ({"curve": "CURVE_POWER", "coefficient": 0.25, "exponent": 0.5}, 0.5),
    ({"curve": "CURVE_LOG", "coefficient": 0.125}, 0.125 * math.log(5)),
    ({"curve": "CURVE_SIGMOID", "coefficient": 3, "steepness": 2, "midpoint": 4}, 0.75),
    ({"curve": "CURVE_PIECEWISE_LINEAR", "coefficient": 1, "points": [{"cost": 2}, {"cost": 10, "growth": 1}]}, 0.25),
]


def create(server, agents=(), tasks=(), **config):
    return Instance(server.channel()).create(agents, tasks, model="MODEL_GROWTH", **config)


def fire(name, x, cost, share, **growth):
    return {"id": name, "location": at(x), "workload": cost,
            "growth": {"curve": "CURVE_POWER", "coefficient": share, "exponent": 1, **growth}}


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_folded_stream_is_the_allocation_after_each_change(server, solver):
    draw = random.Random(1)
    city = create(server, [{"id": f"a{i}", "location": at(5 * i), "speed": 1 + i, "work_rate": 1 + i / 4}
                           for i in range(5)], solver=solver)
    watch = Folded(city.WatchAllocation())
    for step in range(19):
        if step % 8 == 7:
            answer = city.RemoveAgent(id=f"a{step // 8}")
        elif step % 2 == 0 and step < 18:
            answer = city.AddTask(task=fire(f"t{step}", draw.uniform(0, 20), draw.uniform(10, 30), 0.005))
        else:
            answer = city.AdvanceClock(by=4 if step < 18 else 500)
        update = watch.until(answer.revision, city.allocation(answer).sequence)
        # A solver that is still improving may have published again.
        while (allocation := city.allocation(answer)).sequence > update.sequence:
            update = watch.until(sequence=allocation.sequence)
        assert not allocation.HasField("fault") and watch.rows == rows(allocation.assignments)
        assert update.objective == allocation.objective
        assert bool(watch.rows) == (allocation.counts.tasks > 0)
    assert allocation.counts.completed == len(watch.outcomes) == 9 and allocation.objective > 0
    assert allocation.stats.nccc > 0 and (allocation.stats.messages > 0) == (allocation.solver == "binary-max-sum")


def test_an_uncontainable_task_is_reported_until_help_comes(server):
    # It grows by 2 a second, against a fleet of 1.
    city = create(server, [{"id": "a"}], [fire("blaze", 0, 20, 0.1)])
    watch = Folded(city.WatchAllocation())
    answer = city.AdvanceClock(by=1000)
    assert city.allocation(answer).uncontainable == watch.until(answer.revision).uncontainable == ["blaze"]
    assert city.allocation(answer).objective < 1.01e15

    city.UpdateTask(task={"id": "blaze", "workload": 20}, update_mask="workload")
    assert not city.allocation(city.AddAgent(agent={"id": "b", "work_rate": 5})).uncontainable
    assert city.allocation(city.AdvanceClock(by=10)).counts.completed == 1


@pytest.mark.parametrize("solver", SOLVERS)
def test_solve_ends_and_says_which_task_is_uncontainable(muster, solver):
    problem = {"config": {"model": "MODEL_GROWTH"}, "agents": [{"id": "a", "location": at(0)}],
               "tasks": [fire("blaze", 0, 1e9, 1e6), fire("bin", 3, 2, 0.01)]}
    done = subprocess.run([muster, "solve", "-", "--solver", solver, "--json"], input=json.dumps(problem),
                          capture_output=True, text=True, timeout=60, check=True)
    result = json.loads(done.stdout)
    assert result["uncontainable"] == ["blaze"] and '"blaze" is uncontainable' in result["warnings"][0]
    assert int(result["counts"]["completed"]) == 1 and math.isfinite(result["objective"]) and "bound" not in result


def test_the_coefficient_is_fitted_to_reported_costs(server):
    city = create(server, [{"id": "a", "work_rate": 0.1}], [fire("t", 0, 50, 0.001, fit=True)])
    cost = 50.0
    for _ in range(4):
        for _ in range(30):
            cost += 0.004 * cost - 0.1
        city.allocation(city.AdvanceClock(by=30))
        city.UpdateTask(task={"id": "t", "workload": cost}, update_mask="workload")
    assert city.GetInstance().problem.tasks[0].growth.coefficient == pytest.approx(0.004, rel=0.01)


def test_every_curve_grows_as_documented_and_comes_back_as_sent(server):
    tasks = [{"id": f"t{i}", "workload": 4, "growth": curve} for i, (curve, _) in enumerate(CURVES)]
    city = create(server, tasks=tasks)
    assert city.allocation(city.AdvanceClock(by=1)).objective == pytest.approx(sum(grown for _, grown in CURVES))
    for task, (curve, grown) in zip(city.GetInstance().problem.tasks, CURVES, strict=True):
        assert task.growth == json_format.ParseDict(curve, type(task.growth)())
        assert task.workload == pytest.approx(4 + grown)
    city.AddAgent(agent={"id": "a", "work_rate": 3})
    assert city.allocation(city.AdvanceClock(by=200)).counts.completed == len(CURVES)


def test_bad_curves_are_refused(server):
    city = create(server)
    for growth, cause in [
        ({"coefficient": 1}, "growth.curve is missing"),
        ({"curve": "CURVE_POWER", "coefficient": -1}, "growth.coefficient"),
        ({"curve": "CURVE_POWER", "exponent": "NaN"}, "growth.exponent"),
        ({"curve": "CURVE_LOG", "exponent": 2}, "only CURVE_POWER uses it"),
        ({"curve": "CURVE_SIGMOID", "steepness": "Infinity"}, "growth.steepness"),
        ({"curve": "CURVE_PIECEWISE_LINEAR"}, "growth.points is empty"),
        ({"curve": "CURVE_PIECEWISE_LINEAR", "points": [{"cost": 2}, {"cost": 2}]}, "not above the one before"),
    ]:
        code, message = refusal(city.AddTask, task={"id": "t", "workload": 1, "growth": growth})
        assert code == "INVALID_ARGUMENT" and cause in message
    assert not city.GetInstance().problem.tasks
