"""Calls the service with dictionaries, through the generated Python client."""
import grpc
import pytest
from google.protobuf import json_format
from muster.v1 import service_pb2, service_pb2_grpc

TIMEOUT = 60


def request(method, **fields):
    return json_format.ParseDict(fields, getattr(service_pb2, f"{method}Request")())


class Instance:
    """`instance.AddTask(task={...})` calls that method on the named instance."""

    def __init__(self, channel, name="city"):
        self.stub, self.name = service_pb2_grpc.AllocationServiceStub(channel), name

    def __getattr__(self, method):
        def call(timeout=TIMEOUT, **fields):
            return getattr(self.stub, method)(request(method, instance=self.name, **fields), timeout=timeout)

        return call

    def create(self, agents=(), tasks=(), groups=(), **config):
        problem = {"config": {"model": "MODEL_DEADLINE", **config}, "agents": list(agents), "tasks": list(tasks),
                   "groups": list(groups)}
        self.CreateInstance(problem=problem)
        return self

    def allocation(self, after=None):
        """The allocation once it reflects the answer `after`."""
        return self.GetAllocation(min_revision=after.revision if after else 0).allocation


def at(x, y=0):
    return {"x": x, "y": y}


def rows(assignments):
    return {(a.agent, a.task, a.start, a.end) for a in assignments}


def refusal(call, *args, **fields):
    """The code's name and the message of a call that must fail."""
    with pytest.raises(grpc.RpcError) as caught:
        call(*args, **fields)
    return caught.value.code().name, caught.value.details()


class Folded:
    """Follows a stream, insisting that each difference fits what came before."""

    def __init__(self, stream):
        self.stream, self.rows, self.last, self.outcomes, self.snapshots = stream, set(), None, [], 0

    def step(self):
        update = next(self.stream)
        if update.snapshot:
            self.rows, self.snapshots = set(), self.snapshots + 1
        else:
            assert update.previous_sequence == self.last.sequence < update.sequence
        assert rows(update.removed) <= self.rows
        self.rows -= rows(update.removed)
        assert not rows(update.added) & self.rows
        self.rows |= rows(update.added)
        self.outcomes += update.outcomes
        self.last = update
        return update

    def until(self, revision=0, sequence=0):
        while self.last is None or self.last.revision < revision or self.last.sequence < sequence:
            self.step()
        return self.last
