"""Solves a coalition problem of value tables exactly, with HiGHS: `highs_peer.py PROBLEM.json`.

It is a set packing: a variable for each team that is worth something, and a row for each task and each agent.
"""
import json
import sys
import time
from typing import Any

from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_matrix


def solve(problem: dict[str, Any]) -> dict[str, Any]:
    row_of = {agent["id"]: row for row, agent in enumerate(problem["agents"])}
    costs: list[float] = []
    rows: list[int] = []
    columns: list[int] = []
    for task_row, task in enumerate(problem["tasks"], start=len(row_of)):
        if "valueTable" not in task or task.get("delayCost"):
            sys.exit(f"task {task['id']}: only a valueTable without a delayCost is supported")
        for mask, value in enumerate(task["valueTable"]):
            team = [member for bit, member in enumerate(task["candidates"]) if mask >> bit & 1]
            worth = value + sum(member.get("value", 0) for member in team)
            if worth <= 0:
                continue
            rows += [task_row, *(row_of[member["agent"]] for member in team)]
            columns += [len(costs)] * (1 + len(team))
            costs.append(-worth)
    uses = coo_matrix(([1] * len(rows), (rows, columns))).tocsr()
    began = time.perf_counter()
    result = milp(costs, integrality=1, bounds=Bounds(0, 1), constraints=LinearConstraint(uses, ub=1),
                  options={"mip_rel_gap": 1e-7})
    seconds = time.perf_counter() - began
    if not result.success:
        sys.exit(result.message)
    return {"objective": -result.fun, "bound": -result.mip_dual_bound, "stats": {"solveSeconds": seconds}}


if __name__ == "__main__":
    with open(sys.argv[1], encoding="utf-8") as file:
        print(json.dumps(solve(json.load(file))))
