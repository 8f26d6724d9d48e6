#include "solvers/engine.h"

#include <stdexcept>

#include "gmock/gmock.h"
#include "solvers/run.h"
#include "tests/support/scripted_solver.h"
#include "tests/support/test_world.h"

namespace muster {
namespace {

ProblemSpec OneJob() { return {.agents = {{.id = "a"}}, .tasks = {{.id = "t", .workload = 5, .deadline = 9}}}; }

void SendEveryoneToTheFirstTask(const World& world, Proposal& proposal) {
  if (world.problem().tasks.empty()) return;
  for (const AgentIndex agent : world.problem().agents) proposal.Assign(agent, *world.problem().tasks.begin());
}

TEST(Engine, KeepsTheAllocationWhenTheSolverFailsAndStartsAnotherAtTheNextChange) {
  int calls = 0;
  const ScriptedSolvers solvers([&calls](const World& world, Budget&, Proposal& proposal) {
    if (++calls == 2) throw std::out_of_range("a bug");
    SendEveryoneToTheFirstTask(world, proposal);
    return Progress::kIdle;
  });
  const auto engine = *Engine::Create(OneJob(), solvers.options());
  engine->Settle();
  ASSERT_TRUE(engine->Apply({{AddAgent{{.id = "b"}}}}).ok());
  engine->Settle();
  EXPECT_EQ(engine->fault(), absl::InternalError("a bug"));
  EXPECT_THAT(engine->world().allocation().Assignments(), ::testing::ElementsAre(Row("a", "t", 0, 5)));
  ASSERT_TRUE(engine->Apply({{AdvanceClock{1}}}).ok());
  engine->Settle();
  EXPECT_TRUE(engine->fault().ok());
  EXPECT_EQ(engine->world().allocation().Assignments().size(), 2);
}

TEST(Engine, RefusesAProposalThatNamesWhatIsNotThere) {
  const ScriptedSolvers solvers([](const World&, Budget&, Proposal& proposal) {
    proposal.Assign(AgentIndex(0), TaskIndex(7));
    return Progress::kIdle;
  });
  EXPECT_EQ(RunToEnd(OneJob(), {.engine = solvers.options()}).status(),
            absl::InternalError("the solver assigned an unknown task"));
}

TEST(Engine, EndsARepairThatWouldGoOnForEver) {
  const ScriptedSolvers solvers([](const World&, Budget& budget, Proposal&) {
    budget.Spend(1'000'000'000);
    return Progress::kRepairing;
  });
  EXPECT_EQ(RunToEnd(OneJob(), {.engine = solvers.options()})->counts.expired, 1);
}

TEST(Engine, ComesToRestWithASolverThatKeepsProposingWhatTheRulesDrop) {
  int calls = 0;
  const ScriptedSolvers solvers([&calls](const World& world, Budget&, Proposal& proposal) {
    ++calls;
    SendEveryoneToTheFirstTask(world, proposal);
    return Progress::kIdle;
  });
  ProblemSpec problem = OneJob();
  problem.agents[0].location = Location{0};
  problem.tasks[0].location = Location{1000};
  const auto engine = *Engine::Create(problem, solvers.options());
  engine->Settle();
  EXPECT_EQ(engine->fault(), absl::OkStatus());
  EXPECT_THAT(engine->world().allocation().Assignments(), ::testing::IsEmpty());
  EXPECT_EQ(calls, 2);  // It hears once that its stay was dropped.
}

TEST(Engine, ComesToRestWithASolverThatKeepsPuttingALowerTierFirst) {
  for (const Model model : {Model::kCoalition, Model::kCapacity, Model::kDeadline}) {
    int calls = 0;
    // It gives the agent the low task whenever it may.
    const ScriptedSolvers solvers([&calls](const World& world, Budget&, Proposal& proposal) {
      ++calls;
      const AgentIndex agent = world.problem().agents.Find("a");
      const TaskIndex low = world.problem().tasks.Find("low");
      if (world.problem().agents[agent].pins.empty() && !world.IsLocked(agent)) proposal.Assign(agent, low);
      return Progress::kIdle;
    });
    ProblemSpec problem{
        .config = {.model = model}, .agents = {{.id = "a"}}, .tasks = {{.id = "low"}, {.id = "high", .tier = 1}}};
    for (TaskSpec& task : problem.tasks) {
      model == Model::kDeadline ? void(task.workload = 5) : task.candidates.push_back({"a", 1});
    }
    const auto engine = *Engine::Create(problem, solvers.options());
    engine->Settle();
    EXPECT_EQ(engine->fault(), absl::OkStatus());
    EXPECT_THAT(engine->world().allocation().Assignments(),
                ::testing::ElementsAre(::testing::Field(&Assignment::task, "high")));
    EXPECT_EQ(calls, 2);
    EXPECT_EQ(engine->reassignments(), 0);  // Nobody was ever told of the low one.
  }
}

TEST(RunToEnd, RunsTheStandingPlanToItsEndOnceTimeIsUp) {
  double used = 0;
  const ScriptedSolvers solvers([&used](const World& world, Budget&, Proposal& proposal) {
    SendEveryoneToTheFirstTask(world, proposal);
    used += 0.25;
    return Progress::kRepairing;
  });
  const auto result = RunToEnd(OneJob(), {.engine = solvers.options(), .time_used = [&used] { return used; }});
  EXPECT_EQ(used, 1);
  EXPECT_TRUE(result->cut_short);
  EXPECT_THAT(result->assignments, ::testing::ElementsAre(Row("a", "t", 0, 5)));
}

TEST(Engine, AnAdvanceWaitsOnlySoLongForImprovement) {
  int slices = 0;
  const ScriptedSolvers endless([&slices](const World&, Budget& budget, Proposal&) {
    ++slices;
    budget.Spend(99);  // The engine adds 1.
    return Progress::kImproving;
  });
  EngineOptions options = endless.options();
  options.max_improvement_per_advance = 1000;
  const auto engine = *Engine::Create({.config = {.model = Model::kDeadline, .solver = {"scripted"}}}, options);
  Budget budget;
  engine->Step(budget);
  for (const Seconds time : {10, 20}) {
    slices = 0;
    engine->RunClockTo(time);
    while (!engine->caught_up() && slices < 100) engine->Step(budget);
    EXPECT_EQ(engine->world().now(), time);
    EXPECT_EQ(slices, 10);
  }
}

}  // namespace
}  // namespace muster
