"""A dispatch loop: report each call as it comes, and pass on what the allocation then says.

The clock is manual, so that a quarter of an hour takes a moment. A real system would set CLOCK_WALL, and read the
watch on a thread of its own.
"""
import argparse
import sys
from typing import NamedTuple

import grpc
from muster.v1 import service_pb2 as api
from muster.v1.allocation_pb2 import ENDING_COMPLETED, Assignment
from muster.v1.problem_pb2 import MODEL_DEADLINE, Agent, Config, Location, Problem, Task
from muster.v1.service_pb2_grpc import AllocationServiceStub

INSTANCE = "dispatch-loop-python"
END_OF_SHIFT = 900
TIMEOUT = 30


class Call(NamedTuple):
    id: str
    time: float
    x: float
    y: float
    workload: float


CALLS = [Call("fire-1", 0, 600, 800, 200), Call("crash-2", 60, 4000, 500, 150), Call("flood-3", 400, 600, 1400, 100)]
FLEET = [Agent(id="engine-west", location=Location(x=0), speed=10),
         Agent(id="engine-east", location=Location(x=4000), speed=10)]


class Dispatcher:
    def __init__(self, stub: AllocationServiceStub) -> None:
        self.stub = stub
        self.watch = stub.WatchAllocation(api.WatchAllocationRequest(instance=INSTANCE))
        self.revision = 0
        self.stays: list[Assignment] = []
        self.orders: dict[str, str] = {}  # Each agent's task.

    def run(self) -> None:
        self.follow(1)  # From its first update on, the watch misses nothing.
        for call in CALLS:
            self.advance_to(call.time)
            self.report(call)
        self.advance_to(END_OF_SHIFT)

    def advance_to(self, time: float) -> None:
        request = api.AdvanceClockRequest(instance=INSTANCE, to=time)
        self.follow(self.stub.AdvanceClock(request, timeout=TIMEOUT).revision)

    def report(self, call: Call) -> None:
        task = Task(id=call.id, location=Location(x=call.x, y=call.y), workload=call.workload, deadline=call.time + 360)
        # With a request id, sending it again after a failure is safe.
        request = api.AddTaskRequest(instance=INSTANCE, task=task, request_id=f"add-{call.id}")
        self.follow(self.stub.AddTask(request, timeout=TIMEOUT).revision)

    def follow(self, revision: int) -> None:
        """Reads updates until the allocation answers `revision`, then gives orders to agents whose next task is new."""
        while self.revision < revision:
            update = next(self.watch)
            kept = [] if update.snapshot else [stay for stay in self.stays if stay not in update.removed]
            self.stays, self.revision = kept + list(update.added), update.revision
            for outcome in update.outcomes:
                ending = "completed" if outcome.ending == ENDING_COMPLETED else "missed"
                print(f"{outcome.task} {ending} at {outcome.time:g}")
        orders: dict[str, str] = {}
        for stay in sorted(self.stays, key=lambda stay: (stay.agent, stay.start)):
            if stay.agent not in orders and self.orders.get(stay.agent) != stay.task:
                print(f"send {stay.agent} to {stay.task}, arriving at {stay.start:g}")
            orders.setdefault(stay.agent, stay.task)
        self.orders = orders


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("server", nargs="?", default="127.0.0.1:7600", metavar="HOST:PORT")
    with grpc.insecure_channel(parser.parse_args().server, [("grpc.enable_http_proxy", 0)]) as channel:
        stub = AllocationServiceStub(channel)
        problem = Problem(config=Config(model=MODEL_DEADLINE), agents=FLEET)
        stub.CreateInstance(api.CreateInstanceRequest(instance=INSTANCE, problem=problem), timeout=TIMEOUT)
        try:
            Dispatcher(stub).run()
        finally:
            stub.DeleteInstance(api.DeleteInstanceRequest(instance=INSTANCE), timeout=TIMEOUT)


if __name__ == "__main__":
    try:
        main()
    except grpc.RpcError as error:
        sys.exit(f"{error.code().name}: {error.details()}")
