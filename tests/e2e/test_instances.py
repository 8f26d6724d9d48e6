"""Instances, changes, request ids and revisions."""
import pytest
from service import Instance, at, refusal, request, rows

ENGINE = {"id": "engine", "location": at(0), "speed": 2}
FIRE = {"id": "fire", "location": at(20), "workload": 30, "deadline": 100}


@pytest.fixture
def city(server):
    return Instance(server.channel()).create([ENGINE])


def test_a_task_is_allocated_and_completed(city):
    # 20 away at speed 2: arrives at 10, and works for 30.
    allocation = city.allocation(city.AddTask(task=FIRE))
    assert rows(allocation.assignments) == {("engine", "fire", 10, 40)}
    assert (allocation.revision, allocation.objective) == (2, 1)

    city.AdvanceClock(to=25)
    now = city.GetInstance()
    assert (now.time, now.problem.agents[0].location.x, now.problem.tasks[0].workload) == (25, 20, 15)

    allocation = city.allocation(city.AdvanceClock(by=15))
    assert (allocation.time, allocation.objective, allocation.counts.completed) == (40, 1, 1)
    assert not allocation.assignments and not city.GetInstance().problem.tasks


def test_reports_override_the_estimates(city):
    city.AddTask(task=FIRE)
    city.AdvanceClock(to=5)
    # Estimated at 10, reported at 2: 18 to go takes until 14.
    moved = city.allocation(city.UpdateAgent(agent={"id": "engine", "location": at(2)}))
    assert rows(moved.assignments) == {("engine", "fire", 14, 44)}
    city.AdvanceClock(to=20)
    worse = city.allocation(city.UpdateTask(task={"id": "fire", "workload": 50}))
    assert rows(worse.assignments) == {("engine", "fire", 14, 70)}
    done = city.allocation(city.CompleteTask(id="fire"))
    assert (done.counts.completed, done.objective, len(done.assignments)) == (1, 1, 0)


def test_an_update_changes_only_what_it_names(city):
    city.UpdateAgent(agent={"id": "engine", "workRate": 0})
    agent = city.GetInstance().problem.agents[0]
    assert (agent.speed, agent.work_rate, agent.HasField("location")) == (2, 0, True)
    city.UpdateAgent(agent={"id": "engine", "speed": 9}, update_mask="location,workRate")
    agent = city.GetInstance().problem.agents[0]
    assert (agent.speed, agent.work_rate, agent.HasField("location")) == (2, 1, False)


def test_the_solver_changes_while_live(city):
    before = city.allocation(city.AddTask(task=FIRE))
    after = city.allocation(city.SetSolver(solver="nearest"))
    assert after.solver == "nearest" != before.solver
    assert rows(after.assignments) == rows(before.assignments)
    assert city.GetInstance().problem.config.solver == "nearest"


def test_a_retry_gets_the_first_answer_and_has_no_effect(city):
    assert city.AddTask(task=FIRE, request_id="add").revision == 2
    assert city.RemoveTask(id="fire", request_id="remove").revision == 3
    assert city.AddTask(task=FIRE, request_id="add").revision == 2
    assert city.AdvanceClock(by=5, request_id="tick").revision == city.AdvanceClock(by=5, request_id="tick").revision
    now = city.GetInstance()
    assert (now.revision, now.time, len(now.problem.tasks)) == (4, 5, 0)


def test_a_retry_of_a_refused_call_is_refused_again(city):
    first = refusal(city.RemoveTask, id="fire", request_id="r")
    city.AddTask(task=FIRE)
    assert refusal(city.RemoveTask, id="fire", request_id="r") == first


def test_a_request_id_cannot_serve_two_calls(city):
    city.AddTask(task=FIRE)
    city.RemoveTask(id="fire", request_id="r")
    assert refusal(city.CompleteTask, id="fire", request_id="r") == (
        "INVALID_ARGUMENT", 'request_id "r" was used for a different call, which was accepted')


def test_creation_and_deletion_can_be_retried(server):
    city = Instance(server.channel())
    problem = {"config": {"model": "MODEL_DEADLINE"}}
    assert city.CreateInstance(problem=problem, request_id="c").revision == 1
    city.AddAgent(agent=ENGINE)
    assert city.CreateInstance(problem=problem, request_id="c").revision == 1
    assert refusal(city.CreateInstance, problem=problem)[0] == "ALREADY_EXISTS"
    assert refusal(city.DeleteInstance, expected_revision=1)[0] == "ABORTED"
    city.DeleteInstance(request_id="d")
    assert refusal(city.GetInstance) == ("NOT_FOUND", 'instance "city" does not exist')
    city.create()
    city.DeleteInstance(request_id="d")
    assert city.GetInstance().revision == 1


def test_an_expected_revision_guards_a_change(city):
    assert refusal(city.AddTask, task=FIRE, expected_revision=0) == (
        "ABORTED", "expected_revision is 0, but the instance is at revision 1")
    assert city.AddTask(task=FIRE, expected_revision=1).revision == 2


def test_a_batch_is_applied_whole_or_not_at_all(city):
    before = city.GetInstance()
    changes = [{"add_task": {"task": FIRE}}, {"remove_agent": {"id": "engine"}}, {"remove_agent": {"id": "engine"}}]
    assert refusal(city.ApplyChanges, changes=changes) == (
        "NOT_FOUND", 'changes[2] agent "engine": id is not among the agents')
    assert city.GetInstance() == before
    changes[2] = {"add_agent": {"agent": {**ENGINE, "location": at(20)}}}
    allocation = city.allocation(city.ApplyChanges(changes=changes))
    assert (allocation.revision, rows(allocation.assignments)) == (2, {("engine", "fire", 0, 30)})


def test_a_feed_is_answered_in_order_and_outlives_a_refusal(city):
    def report(i):
        agent = {"id": "ghost" if i == 500 else "engine", "location": at(i)}
        changes = [{"update_agent": {"agent": agent}}]
        return request("StreamChanges", instance="city", request_id=str(i), changes=changes)

    answers = list(city.stub.StreamChanges(map(report, range(1000)), timeout=60))
    assert [answer.request_id for answer in answers] == [str(i) for i in range(1000)]
    assert [answer.revision for answer in answers] == [*range(2, 502), 0, *range(502, 1001)]
    assert answers[500].fault.code == 5
    assert city.GetInstance().problem.agents[0].location.x == 999


def test_instances_are_listed_in_pages(server):
    names = [f"north/{i}" for i in range(5)]
    for name in ["south", *reversed(names), "east"]:
        stub = Instance(server.channel(), name).create([ENGINE]).stub
    pages, token = [], ""
    while token or not pages:
        page = stub.ListInstances(request("ListInstances", page_size=2, page_token=token, prefix="north/"))
        pages.append([summary.instance for summary in page.instances])
        token = page.next_page_token
    assert pages == [names[:2], names[2:4], names[4:]]
    assert len(stub.ListInstances(request("ListInstances")).instances) == 7
    assert refusal(stub.ListInstances, request("ListInstances", page_token="?"))[0] == "INVALID_ARGUMENT"


def test_waiting_for_a_revision_ends_with_the_deadline(city):
    assert refusal(city.GetAllocation, min_revision=9, timeout=0.1)[0] == "DEADLINE_EXCEEDED"
    waiting = city.stub.GetAllocation.future(request("GetAllocation", instance="city", min_revision=2), timeout=60)
    city.AddTask(task=FIRE)
    assert waiting.result().allocation.revision == 2
