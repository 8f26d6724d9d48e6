#include <cmath>

#include "absl/strings/str_cat.h"
#include "gmock/gmock.h"
#include "solvers/base/random.h"
#include "tests/support/test_world.h"

namespace muster {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;

Change AgentAt(const char* id, double x) { return AddAgent{{.id = id, .location = Location{x}}}; }
Change Job(const char* id, double x, double workload, Seconds deadline) {
  return AddTask{{.id = id, .location = Location{x}, .workload = workload, .deadline = deadline}};
}
Change MoveTo(const char* id, double x) {
  return UpdateAgent{{.id = id, .location = Location{x}}, {AgentField::kLocation}};
}

TEST(DeadlineRules, NobodyWaitsForTheRestOfACoalition) {
  TestWorld world;
  world.Do({AgentAt("a", 10), AgentAt("b", 30), Job("t", 0, 100, 70)});
  world.Assign({{"a", {"t"}}, {"b", {"t"}}});
  // a does 20 alone from 10 to 30; the other 80 take both 40.
  EXPECT_THAT(world.rows(), ElementsAre(Row("a", "t", 10, 70), Row("b", "t", 30, 70)));
  EXPECT_EQ(world.Objective(), 1);
  world.RunTo(40);
  EXPECT_EQ(world.Remaining(world.task("t")), 60);
  world.RunTo(70);
  EXPECT_THAT(world.TakeOutcomes(), ElementsAre(Outcome{"t", Ending::kCompleted, 70, 0, 10, {"a", "b"}}));
  EXPECT_EQ(world.Objective(), 1);
}

TEST(DeadlineRules, WorkAfterTheDeadlineDoesNotCount) {
  TestWorld world;
  world.Do({AgentAt("a", 10), Job("t", 0, 61, 70)});
  world.Assign({{"a", {"t"}}});
  EXPECT_EQ(world.Objective(), 0);
  world.RunTo(99);
  EXPECT_THAT(world.TakeOutcomes(), ElementsAre(Outcome{"t", Ending::kExpired, 70, 0, 10, {"a"}}));
}

TEST(DeadlineRules, KeepsTheWorkOfAnAgentThatIsRemoved) {
  TestWorld world;
  world.Do({AgentAt("a", 0), AgentAt("b", 0), Job("t", 0, 100, 70)});
  world.Assign({{"a", {"t"}}, {"b", {"t"}}});
  world.RunTo(20);
  world.ClearNews();
  world.Do({RemoveAgent{"b"}});
  // 60 are left at 20: too much for one. The solver is told.
  EXPECT_EQ(world.Remaining(world.task("t")), 60);
  EXPECT_EQ(world.Objective(), 0);
  EXPECT_TRUE(world.problem().tasks.delta().changed.contains(world.task("t")));
}

TEST(DeadlineRules, FollowsARouteAndDropsAStayThatWouldComeTooLate) {
  TestWorld world;
  world.Do(
      {AgentAt("a", 0), AgentAt("b", 20), Job("first", 5, 10, 99), Job("second", 20, 8, 99), Job("third", 6, 1, 99)});
  // a would reach the second at 30, but b is done with it at 8.
  world.Assign({{"a", {"first", "second", "third"}}, {"b", {"second"}}});
  EXPECT_THAT(world.rows(), ElementsAre(Row("a", "first", 5, 15), Row("a", "third", 16, 17), Row("b", "second", 0, 8)));
  world.RunTo(17);
  EXPECT_EQ(world.Count().completed, 3);
}

TEST(DeadlineRules, DivertsAnAgentFromWhereItIs) {
  TestWorld world;
  world.Do({AgentAt("a", 0), Job("east", 50, 1, 99), Job("west", -5, 1, 99)});
  world.Assign({{"a", {"east"}}});
  world.RunTo(10);
  world.Assign({{"a", {"west"}}});
  EXPECT_THAT(world.rows(), ElementsAre(Row("a", "west", 25, 26)));
}

TEST(DeadlineRules, NoiseInPositionReportsDoesNotStopWork) {
  TestWorld world;
  world.Do({AgentAt("a", 0), Job("t", 0, 10, 99)});
  world.Assign({{"a", {"t"}}});
  world.RunTo(3);
  world.Do({MoveTo("a", 0.4)});
  EXPECT_THAT(world.rows(), ElementsAre(Row("a", "t", 0, 10)));
  world.Do({MoveTo("a", 4)});
  EXPECT_THAT(world.rows(), ElementsAre(Row("a", "t", 7, 14)));
}

TEST(DeadlineRules, HidesATaskUntilItsRelease) {
  TestWorld world;
  world.Do({AddTask{{.id = "t", .deadline = 50, .release = 20}}});
  EXPECT_FALSE(world.HasNews());
  world.RunTo(20);
  EXPECT_TRUE(world.task("t"));
  world.Do({UpdateTask{{.id = "t", .release = 30}, {TaskField::kRelease}}});
  EXPECT_FALSE(world.task("t"));
  EXPECT_EQ(world.Count().tasks, 1);
}

TEST(DeadlineRules, OnlyAReportEndsAReportedTask) {
  TestWorld world({.completion = Completion::kReported});
  world.Do({AgentAt("a", 0), Job("t", 0, 10, 50), Job("next", 0, 1, 60)});
  world.Assign({{"a", {"t", "next"}}});
  world.RunTo(50);
  world.Assign({{"a", {"next"}}});
  EXPECT_THAT(world.rows(), ElementsAre(Row("a", "t", 0, 10)));
  EXPECT_EQ(world.Objective(), 1);
  world.RunTo(70);
  EXPECT_EQ(world.Objective(), 0);
  EXPECT_EQ(world.Count().tasks, 2);
  world.Do({CompleteTask{"t"}});
  EXPECT_THAT(world.TakeOutcomes(), ElementsAre(Outcome{"t", Ending::kLate, 70, 0, 0, {"a"}}));
  EXPECT_THAT(world.rows(), IsEmpty());
}

TEST(DeadlineRules, AReportOfMoreWorkReopensATaskThatSeemedDone) {
  TestWorld world({.completion = Completion::kReported});
  world.Do({AgentAt("a", 0), Job("t", 0, 10, 50)});
  world.Assign({{"a", {"t"}}});
  world.RunTo(20);
  world.Do({UpdateTask{{.id = "t", .workload = 5}, {TaskField::kWorkload}}});
  EXPECT_THAT(world.rows(), ElementsAre(Row("a", "t", 0, 25)));
}

// The priority that the stays earn by the rules alone, second by second. Fails the test if a route is impossible.
double Referee(const ProblemSpec& problem, std::vector<Assignment> stays) {
  std::sort(stays.begin(), stays.end());
  std::map<std::string, double> work;
  for (const AgentSpec& agent : problem.agents) {
    Location place = *agent.location;
    Seconds free_at = 0;
    for (const Assignment& stay : stays) {
      if (stay.agent != agent.id) continue;
      const TaskSpec& task = *std::ranges::find(problem.tasks, stay.task, &TaskSpec::id);
      EXPECT_GE(static_cast<double>(stay.start - free_at) + 1e-6,
                Distance(problem.config.metric, place, *task.location) / agent.speed);
      EXPECT_GE(stay.start, task.release);
      work[task.id] += agent.work_rate * static_cast<double>(std::min(stay.end, task.deadline) - stay.start);
      place = *task.location;
      free_at = stay.end;
    }
  }
  double earned = 0;
  for (const TaskSpec& task : problem.tasks) {
    if (work.contains(task.id) && work[task.id] >= task.workload) earned += task.priority;
  }
  return earned;
}

ProblemSpec RandomDeadlineProblem(Random& random) {
  ProblemSpec problem{.config = {.metric = static_cast<Metric>(random.Below(3))}};
  const double scale = problem.config.metric == Metric::kHaversine ? 1e-5 : 1;
  const auto place = [&] {
    return Location{scale * 5 * std::floor(random.Uniform(0, 4)), scale * 7 * std::floor(random.Uniform(0, 2))};
  };
  for (int i = 0; i < 4; ++i) {
    problem.agents.push_back(
        {absl::StrCat("a", i), place(), random.Uniform(0.5, 3), 0.5 * std::floor(random.Uniform(0, 5))});
  }
  for (int i = 0; i < 10; ++i) {
    problem.tasks.push_back({absl::StrCat("t", i), place(), 6 * std::floor(random.Uniform(0, 5)), random.Between(0, 80),
                             random.Between(0, 1) * random.Between(0, 30), std::floor(random.Uniform(1, 4))});
  }
  return problem;
}

TEST(DeadlineRules, WhatRandomRoutesEarnIsWhatWasForeseenAndWhatARefereeCounts) {
  double total = 0;
  for (uint64_t seed = 0; seed < 400; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    ProblemSpec problem = RandomDeadlineProblem(random);
    problem.config.interrupt_work = true;
    TestWorld world(problem.config);
    world.Do(ToBatch(problem).changes);
    while (world.now() < 40) {
      std::vector<std::string> open;
      for (const TaskIndex task : world.problem().tasks) open.push_back(world.problem().tasks[task].id);
      random.Shuffle(open);
      open.resize(std::min(open.size(), random.Below(6)));
      world.Assign({{problem.agents[random.Below(4)].id, open}});
      world.RunTo(world.now() + random.Between(0, 4));
    }
    const double foreseen = world.Objective();
    world.RunTo(81);
    ASSERT_EQ(world.Count().tasks, 0);
    ASSERT_EQ(world.Objective(), foreseen);
    ASSERT_EQ(Referee(problem, world.TakeFinishedStays()), foreseen);
    total += foreseen;
  }
  EXPECT_GT(total, 1000);
}

}  // namespace
}  // namespace muster
