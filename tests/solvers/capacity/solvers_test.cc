// What holds for every registered solver of the capacity model.
#include <algorithm>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "gmock/gmock.h"
#include "tests/solvers/capacity/rig.h"
#include "tests/support/capacity_problems.h"

namespace muster::capacity {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;

class CapacitySolver : public ::testing::TestWithParam<std::string> {
 protected:
  Live live{{GetParam()}};
};

TEST_P(CapacitySolver, FillsAnAgentWithItsBestTasks) {
  // Of capacity 4: y and z give 3 + 3, against 5 for x. With its delay cost, x gives 7.
  live.Do({Carrier("a", 4), Job("x", {{"a", 5, 4}}), Job("y", {{"a", 3, 2}}), Job("z", {{"a", 3, 2}})});
  EXPECT_GE(live.objective(), 5);
  live.Do({UpdateTask{{.id = "x", .delay_cost = 2}, {TaskField::kDelayCost}}});
  EXPECT_THAT(live.rows(), ElementsAre(Row("a", "x")));
  live.Do({UpdateAgent{{.id = "a", .capacity = 6}, {AgentField::kCapacity}}});
  EXPECT_EQ(live.objective(), 8);
}

TEST_P(CapacitySolver, TakesALossOnlyToSaveAGreaterDelayCost) {
  live.Do({Carrier("a", 0), Job("x", {{"a", -1, 0}}, 2), Job("y", {{"a", -3, 0}}, 2), Job("z", {{"a", 5, 1}})});
  EXPECT_THAT(live.rows(), ElementsAre(Row("a", "x")));
  live.Do({UpdateTask{{.id = "x"}, {TaskField::kDelayCost}}});
  EXPECT_THAT(live.rows(), IsEmpty());
}

TEST_P(CapacitySolver, ServesAGroupThatGainsAsAWhole) {
  live.Do({Carrier("a"), Carrier("b"), Job("x", {{"a", 5}}), Job("y", {{"b", -1}}), Tie("g", {"x", "y"})});
  EXPECT_EQ(live.objective(), 4);
  // z is worth more than y to b, but less than the group.
  live.Do({Job("z", {{"b", 3}})});
  EXPECT_EQ(live.objective(), 4);
  live.Do({UpdateTask{{.id = "y", .candidates = {{"b", -6}}}, {TaskField::kCandidates}}});
  EXPECT_THAT(live.rows(), ElementsAre(Row("b", "z")));
}

TEST_P(CapacitySolver, ServesTheBestOfACountedGroup) {
  live.Do({Carrier("a", 5), Carrier("full", 0), Job("w", {{"full", 9}}), Job("x", {{"a", 1}}), Job("y", {{"a", 2}}),
           Job("z", {{"a", 3}}), Tie("g", {"w", "x", "y", "z"}, 2)});
  EXPECT_THAT(live.rows(), ElementsAre(Row("a", "y"), Row("a", "z")));
  live.Do({RemoveGroup{"g"}, Tie("h", {"w", "x", "y", "z"}, 1)});
  EXPECT_THAT(live.rows(), ElementsAre(Row("a", "z")));
  live.Do({RemoveGroup{"h"}});
  EXPECT_EQ(live.objective(), 6);
}

TEST_P(CapacitySolver, AGroupWaitsForRoomAndBlocksNobody) {
  live.Do({Carrier("a"), Carrier("b"), Job("big", {{"b", 20}}), Job("small", {{"a", 1}}), Job("x", {{"a", 3}}),
           Job("y", {{"b", 3}}), Tie("g", {"x", "y"})});
  EXPECT_THAT(live.rows(), ElementsAre(Row("a", "small"), Row("b", "big")));
  live.Do({CompleteTask{"big"}});
  EXPECT_THAT(live.rows(), ElementsAre(Row("a", "x"), Row("b", "y")));
  live.Do({RemoveAgent{"b"}});
  EXPECT_THAT(live.rows(), ElementsAre(Row("a", "small")));
}

TEST_P(CapacitySolver, ATaskOfAGroupLeavesItsSiblingTheOnlyAgentThatItHas) {
  live.Do({Carrier("a"), Carrier("b"), Job("x", {{"a", 3}, {"b", 1}}), Job("y", {{"a", 2}}), Tie("g", {"x", "y"})});
  EXPECT_THAT(live.rows(), ElementsAre(Row("a", "y"), Row("b", "x")));
}

TEST_P(CapacitySolver, StartsFromTheStandingAllocation) {
  // Any agent would do for any task.
  const std::vector<CandidateSpec> anyone = {{"a", 1}, {"b", 1}, {"c", 1}, {"d", 1}};
  live.Do({Carrier("a"), Carrier("b"), Carrier("c"), Carrier("d"), Job("x", anyone), Job("y", anyone), Job("z", anyone),
           Tie("g", {"x", "y"})});
  const std::vector<Assignment> before = live.rows();
  ASSERT_EQ(before.size(), 3);
  live.Do({SetSolver{.seed = 99}});
  EXPECT_EQ(live.rows(), before);
}

TEST_P(CapacitySolver, NeverFaultsNorBeatsBruteForceUnderLiveChanges) {
  double found = 0;
  double possible = 0;
  for (uint64_t seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    const bool extremes = seed % 4 == 0;
    Live churned({GetParam(), {}, seed});
    CapacityChanges changes(seed, {.extremes = extremes});
    Random random(seed);
    for (int batch = 0; batch < 60 && !HasFailure(); ++batch) {
      for (size_t i = 1 + random.Below(3); i > 0; --i) churned.Apply({changes.Next(churned.world())});
      if (random.Chance(0.05)) churned.Apply({SetSolver{}});
      if (random.Chance(0.6)) {
        churned.Work(random.Between(1, 80));
        continue;
      }
      churned.Settle();
      const double optimum = CapacityOptimum(churned.world());
      ASSERT_LE(churned.objective(), optimum + (extremes ? 4 : 1e-9));  // Near 1e16, doubles are 2 apart.
      found += extremes ? 0 : churned.objective();
      possible += extremes ? 0 : optimum;
    }
  }
  EXPECT_GT(found, 0.85 * possible);
}

TEST_P(CapacitySolver, TinyBudgetsGiveWhatALargeOneDoes) {
  for (uint64_t seed = 0; seed < 10; ++seed) {
    Live whole({GetParam(), {}, seed});
    Live sliced({GetParam(), {}, seed});
    CapacityChanges changes(seed, {.agents = 6, .tasks = 15});
    for (int step = 1; step <= 120; ++step) {
      const Change change = changes.Next(whole.world());
      whole.Apply({change});
      sliced.Apply({change});
      if (step % 6 != 0) continue;
      whole.Settle();
      sliced.Settle(1 + step % 5);
      ASSERT_EQ(sliced.rows(), whole.rows()) << seed;
      ASSERT_EQ(sliced.engine().traffic(), whole.engine().traffic()) << seed;
    }
  }
}

TEST_P(CapacitySolver, ConcludingNeverLosesAndTheWorkGoesOn) {
  int gains = 0;
  for (uint64_t seed = 0; seed < 20; ++seed) {
    Live cut({GetParam(), {}, seed});
    CapacityChanges changes(seed, {.agents = 6, .tasks = 15});
    Random random(seed);
    for (int batch = 0; batch < 20; ++batch) {
      for (int i = 0; i < 6; ++i) cut.Apply({changes.Next(cut.world())});
      cut.Work(random.Between(1, 300));
      const double before = cut.objective();
      cut.engine().Conclude();
      ASSERT_EQ(cut.engine().fault(), absl::OkStatus());
      ASSERT_GE(cut.objective(), before - 1e-9);
      gains += cut.objective() > before ? 1 : 0;
    }
    cut.Do({Carrier("new"), Job("easy", {{"new", 1, 0}})});
    EXPECT_THAT(cut.rows(), ::testing::Contains(Row("new", "easy"))) << seed;
  }
  EXPECT_GT(gains, 10);
}

TEST_P(CapacitySolver, ReturnsSoonAfterItsBudget) {
  std::vector<Change> problem;
  Random random(1);
  problem.reserve(600);
  for (int i = 0; i < 200; ++i) problem.push_back(Carrier(absl::StrCat(i)));
  for (int i = 0; i < 400; ++i) {
    std::vector<CandidateSpec> candidates(5);
    for (int j = 0; j < 5; ++j) candidates[j] = {absl::StrCat((i + 7 * j) % 200), random.Uniform(), random.Uniform()};
    problem.push_back(Job(absl::StrCat(i), candidates));
  }
  live.Apply(problem);
  Budget budget(1000);
  live.engine().Step(budget);
  EXPECT_TRUE(live.engine().repairing());
  EXPECT_LT(budget.spent(), 1500);
}

INSTANTIATE_TEST_SUITE_P(All, CapacitySolver, ::testing::ValuesIn(SolverNames()), [](const auto& solver) {
  return absl::StrReplaceAll(solver.param, {{"-", "_"}});
});

TEST(CapacityGreedy, CountsReportsAndOrders) {
  Live live({"greedy"});
  // The task and both candidates report, and b is told.
  EXPECT_EQ(live.Do({Carrier("a"), Carrier("b"), Job("x", {{"a", 1}, {"b", 2}})}), 4);
  EXPECT_THAT(live.rows(), ElementsAre(Row("b", "x")));
}

TEST(CapacityDsa, CountsStatusesAndClaims) {
  Live live({"dsa", {{"activation", 1}}});
  // The task tells both, both claim it, and it tells both who has it.
  EXPECT_EQ(live.Do({Carrier("a"), Carrier("b"), Job("x", {{"a", 1}, {"b", 2}})}), 6);
  EXPECT_THAT(live.rows(), ElementsAre(Row("b", "x")));
}

}  // namespace
}  // namespace muster::capacity
