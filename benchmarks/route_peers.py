"""Runs another routing solver on one thread: `route_peers.py PyVRP|VROOM SECONDS PROBLEM.json`.

It prints {"routes": {agent: [task, ...]}, "seconds": s}, in which a task's second mention is its drop-off, or {} if the
solver is not installed. It takes the problems of workdays.cc: one matrix, one depot, equal agents, and at most one
window to a task. It is written for PyVRP 0.14 and VROOM 1.15.
"""
import importlib.util
import json
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from typing import Any

Json = dict[str, Any]


@dataclass
class Stop:
    place: int
    opens: int
    closes: int
    duration: int


class Day:
    def __init__(self, problem: Json) -> None:
        places = problem["travelMatrices"][0]["places"]
        seconds = [int(trip) for trip in problem["travelMatrices"][0]["seconds"]]
        self.row_of = {place: row for row, place in enumerate(places)}
        self.matrix = [seconds[first:first + len(places)] for first in range(0, len(seconds), len(places))]
        van = problem["agents"][0]
        self.agents = [agent["id"] for agent in problem["agents"]]
        self.depot = self.row_of[van["base"]["place"]]
        self.shift = int(van["shiftEnd"])
        self.capacity = int(van["capacity"])
        self.jobs = [task for task in problem["tasks"] if "dropOff" not in task]
        self.shipments = [task for task in problem["tasks"] if "dropOff" in task]

    def stop(self, part: Json) -> Stop:
        window = part.get("windows", [{}])[0]
        return Stop(self.row_of[part["location"]["place"]], int(window.get("earliest", 0)),
                    int(window.get("latest", self.shift)), int(part["duration"]))


def solve_with_pyvrp(day: Day, limit: float) -> Json:
    if importlib.util.find_spec("pyvrp") is None:
        return {}
    import numpy
    import pyvrp
    import pyvrp.stop

    clients = []
    for task in day.jobs:
        at = day.stop(task)
        clients.append(pyvrp.Client(at.place, delivery=[int(task["load"])], service_duration=at.duration,
                                    tw_early=at.opens, tw_late=at.closes))
    shipments = []
    for task in day.shipments:
        at, to = day.stop(task), day.stop(task["dropOff"])
        shipments.append(pyvrp.Shipment(at.place, to.place, at.opens, at.closes, at.duration, to.opens, to.closes,
                                        to.duration, [int(task["load"])]))
    trips = [numpy.array(day.matrix)]
    vans = pyvrp.VehicleType(len(day.agents), capacity=[day.capacity], tw_late=day.shift)
    data = pyvrp.ProblemData([pyvrp.Location(0, 0)] * len(day.matrix), clients, [pyvrp.Depot(day.depot)], [vans],
                             trips, trips, shipments=shipments)
    started = time.perf_counter()
    solution = pyvrp.solve(data, pyvrp.stop.MaxRuntime(limit), collect_stats=False, display=False).best
    seconds = time.perf_counter() - started
    routes = {}
    for agent, route in zip(day.agents, solution.routes()):
        visits = [visit for visit in route if not visit.is_depot()]
        routes[agent] = [(day.jobs if visit.is_client() else day.shipments)[visit.idx]["id"] for visit in visits]
    return {"routes": routes, "seconds": seconds}


def solve_with_vroom(day: Day, limit: float) -> Json:
    if shutil.which("vroom") is None:
        return {}
    tasks = day.jobs + day.shipments

    def step(number: int, part: Json) -> Json:
        at = day.stop(part)
        return {"id": number, "location_index": at.place, "service": at.duration,
                "time_windows": [[at.opens, at.closes]]}

    request: Json = {"matrices": {"car": {"durations": day.matrix}}, "vehicles": [], "jobs": [], "shipments": []}
    for number in range(len(day.agents)):
        request["vehicles"].append({"id": number, "start_index": day.depot, "end_index": day.depot,
                                    "capacity": [day.capacity], "time_window": [0, day.shift]})
    for number, task in enumerate(tasks):
        load = [int(task["load"])]
        if "dropOff" in task:
            request["shipments"].append({"amount": load, "pickup": step(number, task),
                                         "delivery": step(number, task["dropOff"])})
        else:
            request["jobs"].append(step(number, task) | {"delivery": load})
    # VROOM shares the time among its searches, and a higher level has more. So take the cheaper of two levels' plans.
    # With a matrix it asks no routing server; the address only replaces its default.
    answers = []
    for level in ("1", "5"):
        command = ["vroom", "--host", "car:127.0.0.1", "--threads", "1", "--explore", level, "--limit", str(limit)]
        run = subprocess.run(command, input=json.dumps(request), capture_output=True, text=True, check=True)
        answers.append(json.loads(run.stdout))

    def seconds_of(answer: Json) -> float:
        return float(answer["summary"]["computing_times"]["solving"]) / 1000

    best = min(answers, key=lambda answer: (answer["summary"]["unassigned"], max(seconds_of(answer), 1.1 * limit),
                                            answer["summary"]["cost"]))
    routes = {day.agents[route["vehicle"]]: [tasks[visit["id"]]["id"] for visit in route["steps"] if "id" in visit]
              for route in best["routes"]}
    return {"routes": routes, "seconds": seconds_of(best)}


if __name__ == "__main__":
    with open(sys.argv[3], encoding="utf-8") as file:
        solve = {"PyVRP": solve_with_pyvrp, "VROOM": solve_with_vroom}[sys.argv[1]]
        print(json.dumps(solve(Day(json.load(file)), float(sys.argv[2]))))
