#include "gmock/gmock.h"
#include "solvers/growth/rules/curves.h"
#include "solvers/run.h"
#include "tests/support/scripted_solver.h"
#include "tests/support/test_world.h"

namespace muster {
namespace {

const Config kGrowthConfig{.model = Model::kGrowth};
const Growth kHalfAgain{.coefficient = 0.5, .exponent = 1};

TEST(Curves, GiveTheirGrowthAndItsPeak) {
  EXPECT_EQ(GrowthAt({.coefficient = 2, .exponent = 3}, 2), 16);
  EXPECT_DOUBLE_EQ(GrowthAt({.curve = Curve::kLog, .coefficient = 2}, 9), 2 * std::log(10));
  const Growth sigmoid{.curve = Curve::kSigmoid, .coefficient = 8, .steepness = std::log(3), .midpoint = 5};
  EXPECT_DOUBLE_EQ(GrowthAt(sigmoid, 6), 8 * 3.0 / 16);
  EXPECT_EQ(PeakGrowth(sigmoid, 1e9), 2);
  const Growth lines{.curve = Curve::kPiecewiseLinear, .coefficient = 1, .points = {{2, 1}, {4, 5}, {8, 3}}};
  for (const auto& [cost, growth] : {std::pair(0, 1), {3, 3}, {6, 4}, {99, 3}})
    EXPECT_EQ(GrowthAt(lines, cost), growth);
  EXPECT_EQ(PeakGrowth(lines, 3), 3);
  EXPECT_EQ(PeakGrowth(lines, 99), 5);
}

TEST(GrowthRules, ATaskGrowsUntilItsAgentArrivesAndFinishesIt) {
  TestWorld world(kGrowthConfig);
  world.Do({AddAgent{{.id = "a", .location = Location{2}, .work_rate = 10}},
            AddTask{{.id = "t", .location = Location{0}, .workload = 4, .growth = kHalfAgain}}});
  world.Assign({{"a", {"t"}}});
  EXPECT_THAT(world.rows(), ::testing::ElementsAre(Row("a", "t", 2, kNever)));
  world.RunTo(100);
  // 4, 6, 9, then 9 + 4.5 - 10 = 3.5, and 3.5 + 1.75 - 10.
  EXPECT_EQ(world.Objective(), 2 + 3 + 4.5 + 1.75);
  EXPECT_THAT(world.TakeOutcomes(), ::testing::ElementsAre(Outcome{"t", Ending::kCompleted, 4, 0, 2, {"a"}}));
  EXPECT_THAT(world.TakeFinishedStays(), ::testing::ElementsAre(Row("a", "t", 2, 4)));
}

TEST(GrowthRules, ATaskIsUncontainableWhileItOutgrowsTheFleet) {
  TestWorld world(kGrowthConfig);
  world.Do({AddAgent{{.id = "a", .work_rate = 3}}, AddTask{{.id = "t", .workload = 4, .growth = kHalfAgain}}});
  EXPECT_TRUE(world.UncontainableIds().empty());
  world.RunTo(1);
  EXPECT_THAT(world.UncontainableIds(), ::testing::ElementsAre("t"));
  world.Do({AddAgent{{.id = "b"}}});
  EXPECT_TRUE(world.UncontainableIds().empty());
}

TEST(GrowthRules, NothingOverflows) {
  TestWorld world(kGrowthConfig);
  world.Do({AddTask{{.id = "t", .workload = 2, .growth = {.coefficient = 1e15, .exponent = 1e15}}}});
  world.RunTo(1'000'000'000);
  EXPECT_EQ(world.Remaining(world.task("t")), kLargestCost);
  EXPECT_EQ(world.Objective(), kLargestCost - 2);
}

TEST(GrowthRules, AReportedTaskKeepsItsAgentUntilTheReport) {
  TestWorld world({.model = Model::kGrowth, .completion = Completion::kReported});
  world.Do({AddAgent{{.id = "a"}}, AddTask{{.id = "t", .workload = 2}}});
  world.Assign({{"a", {"t"}}});
  world.RunTo(10);
  world.Assign({{"a", {}}});
  EXPECT_TRUE(world.OutlookOf(world.task("t")).awaits_report);
  world.Do({UpdateTask{{.id = "t", .workload = 5}, {TaskField::kWorkload}}});
  world.RunTo(12);
  EXPECT_EQ(world.Remaining(world.task("t")), 3);
}

TEST(GrowthRules, FitsTheCoefficientToReportedCosts) {
  for (const double guess : {0.0, 0.01}) {
    TestWorld world(kGrowthConfig);
    world.Do({AddAgent{{.id = "a", .work_rate = 0.1}},
              AddTask{{.id = "t", .workload = 50, .growth = {.coefficient = guess, .exponent = 1, .fit = true}}}});
    world.Assign({{"a", {"t"}}});
    double cost = 50;
    for (int second = 1; second <= 120; ++second) {
      cost += 0.004 * cost - 0.1;
      world.RunTo(second);
      if (second % 30 == 0) world.Do({UpdateTask{{.id = "t", .workload = cost}, {TaskField::kWorkload}}});
    }
    EXPECT_NEAR(world.Describe(world.task("t")).growth.coefficient, 0.004, 0.00002);
  }
}

TEST(RunToEnd, EndsWhenOnlyUncontainableTasksAreLeft) {
  const ScriptedSolvers idle([](const World&, Budget&, Proposal&) { return Progress::kIdle; });
  const auto result = RunToEnd({.config = kGrowthConfig,
                                .agents = {{.id = "a", .work_rate = 4}},
                                .tasks = {{.id = "t", .workload = 4, .growth = kHalfAgain}}},
                               {.engine = idle.options()});
  EXPECT_EQ(result->end_time, 2);
  EXPECT_THAT(result->uncontainable, ::testing::ElementsAre("t"));
}

}  // namespace
}  // namespace muster
