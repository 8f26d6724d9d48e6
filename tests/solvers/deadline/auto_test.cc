#include "gmock/gmock.h"
#include "tests/solvers/deadline/problems.h"
#include "tests/support/test_world.h"

namespace muster {
namespace {

using ::testing::ElementsAre;

std::unique_ptr<Engine> StartAuto(ProblemSpec problem) {
  std::unique_ptr<Engine> engine = *Engine::Create(std::move(problem));
  engine->Settle();
  return engine;
}

std::vector<Assignment> RowsAfter(Engine& engine, std::vector<Change> changes) {
  EXPECT_EQ(engine.Apply({std::move(changes)}), absl::OkStatus());
  engine.Settle();
  return engine.world().allocation().Assignments();
}

TEST(DeadlineAuto, ShowsEachAgentsComingTasksAndGoesFurtherFirstWhereThatFitsMore) {
  // The near task first would end at 11 and reach the far one at 15, too late for 5 of work by 12.
  const auto engine =
      StartAuto({.agents = {AgentAt("a", 0)}, .tasks = {TaskAt("near", 1, 10, 99), TaskAt("far", 5, 5, 12)}});
  EXPECT_THAT(engine->world().allocation().Assignments(),
              ElementsAre(Row("a", "far", 5, 10), Row("a", "near", 14, 24)));
  EXPECT_EQ(engine->Bound(), 2);
}

TEST(DeadlineAuto, FormsACoalitionOnlyWhereItPays) {
  // The big task takes both until 10 + 100 / 2 = 60. Each could do a small one instead, due by 30.
  ProblemSpec problem{.agents = {AgentAt("a", -10), AgentAt("b", 10)},
                      .tasks = {TaskAt("big", 0, 100, 60), TaskAt("left", -10, 20, 30), TaskAt("right", 10, 20, 30)}};
  EXPECT_THAT(Solved(problem, "auto").assignments, ElementsAre(Row("a", "left", 0, 20), Row("b", "right", 0, 20)));
  problem.tasks[0].priority = 3;
  EXPECT_THAT(Solved(problem, "auto").assignments, ElementsAre(Row("a", "big", 10, 60), Row("b", "big", 10, 60)));
}

TEST(DeadlineAuto, PrefersTheEarlierArrivalAmongPlansOfEqualObjective) {
  // a could do both, reaching the second at 52. b is there at 28.
  const RunResult result = Solved(
      {.agents = {AgentAt("a", 0), AgentAt("b", 30)}, .tasks = {TaskAt("t", 0, 50, 999), TaskAt("u", 2, 50, 999)}},
      "auto");
  EXPECT_THAT(result.assignments, ElementsAre(Row("a", "t", 0, 50), Row("b", "u", 28, 78)));
}

TEST(DeadlineAuto, TurnsAnAgentRoundOnlyForAGainWorthTheSwitch) {
  const auto engine = StartAuto({.agents = {AgentAt("a", 50)}, .tasks = {TaskAt("t", 0, 5, 999)}});
  EXPECT_THAT(RowsAfter(*engine, {AddAgent{AgentAt("a little nearer", 47)}}), ElementsAre(Row("a", "t", 50, 55)));
  EXPECT_THAT(RowsAfter(*engine, {AddAgent{AgentAt("much nearer", 3)}}), ElementsAre(Row("much nearer", "t", 3, 8)));
}

TEST(DeadlineAuto, DisplacesAPlannedTaskButNotWorkThatHasBegun) {
  TaskSpec urgent = TaskAt("urgent", 0, 30, 45);
  urgent.priority = 5;
  const ProblemSpec problem{.agents = {AgentAt("a", 0)}, .tasks = {TaskAt("t", 5, 20, 30)}};
  const auto on_its_way = StartAuto(problem);
  RowsAfter(*on_its_way, {AdvanceClock{3}});
  EXPECT_THAT(RowsAfter(*on_its_way, {AddTask{urgent}}), ElementsAre(Row("a", "urgent", 6, 36)));
  const auto at_work = StartAuto(problem);
  RowsAfter(*at_work, {AdvanceClock{6}});
  EXPECT_THAT(RowsAfter(*at_work, {AddTask{urgent}}), ElementsAre(Row("a", "t", 5, 25)));
}

TEST(DeadlineAuto, PublishesARepairBeforeItImproves) {
  const auto engine = StartAuto(RandomProblem(0, {.agents = 5, .tasks = 40, .side = 12, .longest_window = 60}));
  const double before = engine->world().Objective();
  ASSERT_TRUE(engine->Apply({{AddTask{TaskAt("easy", 0, 1, 9999)}}}).ok());
  Budget budget;
  engine->Step(budget);
  EXPECT_TRUE(engine->caught_up() && !engine->idle());
  EXPECT_EQ(engine->world().Objective(), before + 1);
}

TEST(DeadlineAuto, AsksAgentsFarOffEvenWithoutEffort) {
  ProblemSpec problem{.config = {.solver = {.parameters = {{"effort", 0}}}}, .agents = {AgentAt("far", 500)}};
  for (int i = 0; i < 60; ++i) {
    problem.agents.push_back(AgentAt(std::to_string(i), i));
    problem.tasks.push_back(TaskAt(std::to_string(i), i, 1000, 1000));
  }
  const auto engine = StartAuto(problem);
  EXPECT_THAT(RowsAfter(*engine, {AddTask{TaskAt("new", 0, 10, 600)}}),
              ::testing::Contains(Row("far", "new", 500, 510)));
}

TEST(DeadlineAuto, KeepsUpWithAFreshSolveAsASmallFleetChanges) {
  ProblemSpec problem = RandomProblem(1, {.agents = 4, .tasks = 120, .side = 30, .longest_window = 400});
  problem.config.solver.parameters["effort"] = 30;
  const auto engine = StartAuto(problem);
  double live = 0;
  double fresh = 0;
  for (size_t change = 0; change < 16; ++change) {
    const AgentSpec agent{.id = problem.agents[change / 2 % 4].id, .unavailable = change % 2 == 0};
    RowsAfter(*engine, {UpdateAgent{agent, {AgentField::kUnavailable}}});
    live += engine->world().Objective();
    fresh += StartAuto(engine->world().Describe())->world().Objective();
  }
  EXPECT_GT(live, 0.98 * fresh);
}

TEST(DeadlineAuto, ComesToRestThoughChangesKeepInterruptingASearchOfEverything) {
  ProblemSpec problem = RandomProblem(1, {.agents = 300, .tasks = 1500, .side = 300, .longest_window = 200});
  problem.config.solver.parameters["effort"] = 2;
  const std::unique_ptr<Engine> engine = *Engine::Create(problem);
  // Between two changes there is time for far more than one change needs, but not for a step around every task.
  for (size_t change = 0; change < 100 && !engine->idle(); ++change) {
    const TaskSpec task{.id = problem.tasks[change].id, .priority = 2};
    ASSERT_EQ(engine->Apply({{UpdateTask{task, {TaskField::kPriority}}}}), absl::OkStatus());
    for (Budget budget(200'000); !engine->idle() && !budget.Exhausted();) engine->Step(budget);
  }
  EXPECT_TRUE(engine->idle());
}

TEST(DeadlineAuto, NeverLosesPriorityWhileItImproves) {
  for (uint64_t seed = 0; seed < 12; ++seed) {
    const auto engine =
        *Engine::Create(RandomProblem(seed, {.agents = 6, .tasks = 30, .side = 12, .longest_window = 60}));
    for (double best = 0; !engine->idle();) {
      Budget budget(500);
      engine->Step(budget);
      ASSERT_GE(engine->world().Objective(), best - 1e-9) << "seed " << seed;
      best = engine->world().Objective();
    }
  }
}

}  // namespace
}  // namespace muster
