#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "gmock/gmock.h"
#include "solvers/capacity/auto/knapsack.h"
#include "tests/solvers/capacity/rig.h"
#include "tests/support/capacity_problems.h"

namespace muster::capacity {
namespace {

// Agents on a ring, each task with five candidates near each other, and every fourth triple of tasks an AND group.
// There is more load than capacity. `tier` is added to the delay cost of every tenth task.
std::vector<Change> Ring(int agents, double tier = 0) {
  std::vector<Change> changes;
  changes.reserve(static_cast<size_t>(agents) * 5);
  Random random(1);
  for (int i = 0; i < agents; ++i) changes.push_back(Carrier(absl::StrCat("a", i), 2));
  for (int i = 0; i < 3 * agents; ++i) {
    std::vector<CandidateSpec> candidates(5);
    for (int j = 0; j < 5; ++j) {
      candidates[j] = {absl::StrCat("a", (i / 3 + j) % agents), random.Uniform(1, 2), random.Uniform(0.5, 1.5)};
    }
    changes.push_back(Job(absl::StrCat(i), candidates, i % 10 == 0 ? tier : 0));
    if (i % 12 == 2)
      changes.push_back(Tie(absl::StrCat(i), {absl::StrCat(i - 2), absl::StrCat(i - 1), absl::StrCat(i)}));
  }
  return changes;
}

SolverChoice BriefAuto() { return {"auto", {{"work", 2}}}; }

TEST(Knapsack, MatchesEnumeration) {
  Random random(1);
  Knapsack knapsack;
  for (int trial = 0; trial < 300; ++trial) {
    const auto draw = [&] {
      return trial % 2 == 0 ? random.Uniform(0.01, 3) : static_cast<double>(random.Between(1, 3));
    };
    std::vector<Item> items(random.Below(9));
    const double capacity = 2 * draw();
    knapsack.Reset(capacity);
    for (uint32_t i = 0; i < items.size(); ++i) {
      items[i] = {draw(), random.Chance(0.1) ? 0 : draw()};
      knapsack.Add(i, items[i].value, items[i].load);
    }
    const auto worth = [&](uint32_t mask) {
      Item total;
      for (size_t i = 0; i < items.size(); ++i) {
        if ((mask >> i & 1) != 0) total = {total.value + items[i].value, total.load + items[i].load};
      }
      return LoadFits(total.load, capacity) ? total.value : -1;
    };
    double best = 0;
    for (uint32_t mask = 0; mask < 1U << items.size(); ++mask) best = std::max(best, worth(mask));
    ASSERT_TRUE(knapsack.Solve());
    uint32_t packed = 0;
    for (const uint32_t tag : knapsack.packed()) packed |= 1U << tag;
    EXPECT_NEAR(worth(packed), best, 1e-12) << trial;
    EXPECT_GE(knapsack.upper_bound(), best) << trial;
    EXPECT_LE(knapsack.upper_bound(), best + 1e-6) << trial;
  }
}

TEST(Knapsack, ItsUpperBoundHoldsWhenTheSearchIsCutShort) {
  // Only the item of 31, which is the least dense and so is tried last, can fill the odd capacity.
  Knapsack knapsack;
  knapsack.Reset(301);
  for (uint32_t i = 1; i <= 60; ++i) knapsack.Add(i, 2 * i, 2 * i);
  knapsack.Add(0, 30.9, 31);
  knapsack.Solve();
  EXPECT_GE(knapsack.upper_bound(), 300.9);
  EXPECT_LT(knapsack.work(), 400);
}

TEST(CapacityAuto, IsTheDefaultAndSendsNothing) {
  Live live({});
  EXPECT_EQ(live.Do(Ring(5)), 0);
  EXPECT_EQ(live.engine().solver_name(), "auto");
}

TEST(CapacityAuto, CountsACheckForEachCandidateThatItWeighs) {
  for (const uint64_t count : {1, 5, 20}) {
    Live live({"auto", {}, 0, 0});
    std::vector<CandidateSpec> candidates;
    for (uint64_t i = 0; i < count; ++i) {
      live.Do({Carrier(absl::StrCat("a", i))});
      candidates.push_back({absl::StrCat("a", i), 1});
    }
    EXPECT_EQ(live.engine().traffic().nccc, 0);

    // Each candidate is weighed four times: for the task's multiplier, for where the search will start, for the
    // insertion, and in its own knapsack. One more check, of the first, shows that the insertion is worth trying.
    live.Apply({Job("x", candidates)});
    while (live.engine().repairing()) live.Work(1);
    EXPECT_EQ(live.engine().traffic().nccc, 4 * count + 1);

    // The task has its best candidate, which is optimal, so no search follows.
    live.Settle();
    const Traffic settled = live.engine().traffic();
    EXPECT_EQ(settled.nccc, 4 * count + 1);
    EXPECT_EQ(settled.nccc, settled.checks);

    live.Do({UpdateAgent{{.id = "a0", .capacity = 1}, {AgentField::kCapacity}}});  // As it was.
    EXPECT_EQ(live.engine().traffic(), settled);
  }
}

TEST(CapacityAuto, CountsTheChecksOfItsSearch) {
  // A pass prices all 15 * 20 edges at least once, and then auctions them.
  Live live({"auto", {{"work", 0}}});
  live.Apply(Ring(20));
  while (live.engine().repairing()) live.Work(1);
  const uint64_t repaired = live.engine().traffic().nccc;
  live.Settle();
  EXPECT_GE(live.engine().traffic().nccc - repaired, 2 * 15 * 20);
}

TEST(CapacityAuto, ItsBoundHoldsAtEveryMomentAndItEndsNearTheOptimum) {
  int settled = 0;
  int optimal = 0;
  for (uint64_t seed = 0; seed < 40 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const bool extremes = seed % 4 == 0;
    Live live({"auto", {}, seed, 0});
    CapacityChanges changes(seed, {.extremes = extremes});
    Random random(seed);
    for (int batch = 0; batch < 50; ++batch) {
      for (size_t i = 1 + random.Below(3); i > 0; --i) live.Apply({changes.Next(live.world())});
      const double optimum = CapacityOptimum(live.world());
      // Often the next change comes in the middle of the work.
      for (size_t slices = random.Chance(0.5) ? random.Below(40) : 10'000; slices > 0 && !live.engine().idle();
           --slices) {
        const double before = live.objective();
        const std::vector<Assignment> rows = live.rows();
        live.Work(random.Between(1, slices > 100 ? 3000 : 40));
        ASSERT_TRUE(live.rows() == rows || live.objective() > before || extremes);
        if (live.engine().repairing()) continue;
        ASSERT_GE(live.engine().Bound().value(), optimum);
      }
      if (!live.engine().idle() || extremes) continue;
      ++settled;
      optimal += live.objective() >= optimum - 1e-9 ? 1 : 0;
    }
  }
  EXPECT_GT(settled, 700);
  EXPECT_GT(optimal, 0.98 * settled);
}

TEST(CapacityAuto, ABoundWithStaleTermsHolds) {
  // Beside the large task, the error in the small tasks' stale terms is too little for a repair to recompute them.
  Live live({"auto", {}, 0, 0});
  live.Do({Carrier("a", 2), Carrier("b", 2), Carrier("rich"), Job("large", {{"rich", 1e6}})});
  Random random(1);
  const auto candidates = [&random] {
    return std::vector<CandidateSpec>{{"a", random.Uniform(1, 2), random.Uniform(0.3, 1)},
                                      {"b", random.Uniform(1, 2), random.Uniform(0.3, 1)}};
  };
  for (int i = 0; i < 5; ++i) live.Do({Job(absl::StrCat(i), candidates())});
  for (int change = 0; change < 300; ++change) {
    const std::string id = absl::StrCat(random.Below(5));
    live.Apply({UpdateTask{{.id = id, .candidates = candidates()}, {TaskField::kCandidates}}});
    while (live.engine().repairing()) live.Work(1000);
    ASSERT_GE(live.engine().Bound().value(), CapacityOptimum(live.world())) << change;
    if (random.Chance(0.5)) live.Settle();
  }
}

TEST(CapacityAuto, ImprovesUnderChangesThatComeFasterThanItPricesThem) {
  const auto objective_with = [](int64_t spare_work) {
    Live live(BriefAuto());
    const std::vector<Change> ring = Ring(100);
    live.Do(ring);
    Random random(2);
    for (int change = 0; change < 300; ++change) {
      const auto* addition = std::get_if<AddTask>(&ring[random.Below(ring.size())]);
      if (addition == nullptr) continue;
      TaskSpec task = addition->task;
      for (CandidateSpec& candidate : task.candidates) candidate.value = random.Uniform(1, 2);
      live.Apply({UpdateTask{task, {TaskField::kCandidates}}});
      while (live.engine().repairing()) live.Work(1000);
      for (const int64_t until = live.spent() + spare_work; live.spent() < until && !live.engine().idle();)
        live.Work(100);
    }
    return live.objective();
  };
  EXPECT_GT(objective_with(1500), 1.01 * objective_with(0));
}

TEST(CapacityAuto, ReviewsTheWholeProblemWhenItsGapHasWidened) {
  // Auctions of two agents find next to nothing, so it is the reviews that keep the objective up.
  const auto objective_with = [](double work) {
    Live live({"auto", {{"region", 2}, {"sweeps", 1}, {"work", work}}});
    live.Do(Ring(40));
    Random random(2);
    for (int i = 0; i < 30; ++i) {
      const AgentSpec agent{.id = absl::StrCat("a", random.Below(40)), .capacity = random.Uniform(0, 4)};
      live.Do({UpdateAgent{agent, {AgentField::kCapacity}}});
    }
    return live.objective();
  };
  EXPECT_GT(objective_with(1e-6), 1.01 * objective_with(0));
}

TEST(CapacityAuto, AHeldTaskOfNextToNoLoadDoesNotSpoilThePriceOfAGroup) {
  Live live({"auto", {}, 0, 0});
  live.Do({Carrier("a", 3), Job("feather", {{"a", 4, 1e-40}})});
  live.Do({Job("x", {{"a", 1, 1}}), Job("y", {{"a", 2, 1}}), Tie("both", {"x", "y"})});
  EXPECT_EQ(live.objective(), 7);
  EXPECT_NEAR(live.engine().Bound().value(), 7, 1e-6);
}

TEST(CapacityAuto, FindsAndProvesWhatNoSingleMoveReaches) {
  // x is best with a, but only a can take y and z: 4 + 3 + 3 against 7.
  Live live({"auto"});
  live.Do({Carrier("a", 2), Carrier("b", 2), Job("x", {{"a", 7, 2}, {"b", 4, 2}})});
  live.Do({Job("y", {{"a", 3, 1}}), Job("z", {{"a", 3, 1}})});
  EXPECT_EQ(live.objective(), 10);
  EXPECT_NEAR(live.engine().Bound().value(), 10, 1e-6);
}

TEST(CapacityAuto, MovesNobodyForATie) {
  std::vector<Change> changes;
  std::vector<CandidateSpec> anyone;
  for (int i = 0; i < 8; ++i) {
    changes.push_back(Carrier(absl::StrCat("a", i), 2.5));
    anyone.push_back({absl::StrCat("a", i), 0.1});
  }
  Live live({"auto"});
  live.Do(changes);
  for (int i = 0; i < 20; ++i) live.Do({Job(absl::StrCat(i), anyone)});
  EXPECT_EQ(live.rows().size(), 16);
  live.Do({SetSolver{.seed = 7}});
  EXPECT_EQ(live.engine().reassignments(), 0);
}

TEST(CapacityAuto, AHighTierHidesNothingOfALowOne) {
  // 100 is already more than the low tier could make up for, so both problems have the same best allocations.
  Live modest(BriefAuto());
  Live steep(BriefAuto());
  modest.Do(Ring(40, 100));
  steep.Do(Ring(40, 1e9));
  EXPECT_GT(steep.objective(), 0.99 * modest.objective());
  EXPECT_GE(steep.engine().Bound().value(), modest.objective());
  EXPECT_LT(steep.engine().Bound().value(), 1.05 * steep.objective());
}

TEST(CapacityAuto, KeepsUpWithAFreshSolve) {
  Live live(BriefAuto());
  live.Do(Ring(40));
  Random random(2);
  for (int i = 0; i < 40; ++i) {
    const AgentSpec agent{.id = absl::StrCat("a", random.Below(40)), .capacity = random.Uniform(0, 4)};
    live.Do({UpdateAgent{agent, {AgentField::kCapacity}}});
  }
  const auto fresh = Engine::Create(live.world().Describe()).value();
  fresh->Settle();
  EXPECT_GT(live.objective(), 0.99 * fresh->world().Objective());
  EXPECT_GE(live.engine().Bound().value(), fresh->world().Objective());
  EXPECT_LT(live.engine().Bound().value(), 1.05 * live.objective());
}

TEST(CapacityAuto, SlicingChangesNeitherAllocationNorBound) {
  Live whole({"auto", {{"work", 0}}});
  Live sliced({"auto", {{"work", 0}}});
  whole.Do(Ring(60));
  sliced.Apply(Ring(60));
  sliced.Settle(37);
  EXPECT_EQ(sliced.rows(), whole.rows());
  EXPECT_EQ(sliced.engine().reassignments(), whole.engine().reassignments());
  EXPECT_EQ(sliced.engine().Bound(), whole.engine().Bound());
}

TEST(CapacityAuto, AChangeTakesNoMoreWorkInALargerProblem) {
  const auto work_of_changes = [](int agents) {
    Live live({"auto", {{"work", 0}}, 0, 0});
    live.Apply(Ring(agents));
    live.engine().Settle();
    Budget budget;
    for (int i = 0; i < 8; ++i) {
      live.Apply({RemoveAgent{absl::StrCat("a", 20 * i)}});
      while (!live.engine().idle()) live.engine().Step(budget);
    }
    return budget.spent();
  };
  EXPECT_LT(work_of_changes(1600), 2 * work_of_changes(160));
}

}  // namespace
}  // namespace muster::capacity
