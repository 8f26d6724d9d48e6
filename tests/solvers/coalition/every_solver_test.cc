// What each registered solver of the coalition model owes to a live instance.
#include <algorithm>
#include <string>
#include <vector>

#include "gmock/gmock.h"
#include "tests/solvers/coalition/live.h"
#include "tests/support/coalition_problems.h"
#include "tests/support/test_world.h"

namespace muster {
namespace {

std::vector<std::string> CoalitionSolverNames() {
  std::vector<std::string> names;
  for (const SolverType& type : AllSolvers()) {
    if (type.model == Model::kCoalition) names.push_back(type.name);
  }
  return names;
}

class EveryCoalitionSolver : public testing::TestWithParam<std::string> {
 protected:
  static constexpr CoalitionChanges::Shape kShape = {.agents = 7, .tasks = 7};

  static void StepBy(Engine& engine, int64_t units) {
    Budget budget(units);
    engine.Step(budget);
  }
};

TEST_P(EveryCoalitionSolver, NeverFaultsAndGoesIdleWhenRepairsAreInterruptedOrConcluded) {
  for (uint64_t seed = 0; seed < 15; ++seed) {
    const std::unique_ptr<Engine> engine = Solved({.name = GetParam(), .seed = seed});
    CoalitionChanges changes(seed, kShape);
    Random random(seed);
    for (int step = 0; step < 150; ++step) {
      ASSERT_EQ(engine->Apply({{changes.Next(engine->world())}}), absl::OkStatus());
      if (random.Chance(0.7)) StepBy(*engine, random.Between(1, 600));
      if (random.Chance(0.1)) engine->Conclude();
      if (random.Chance(0.3)) {
        StepBy(*engine, 10'000'000);
        for (int slices = 0; slices < 100 && !engine->idle(); ++slices) StepBy(*engine, 10'000'000);
        ASSERT_TRUE(engine->idle()) << seed << ", " << step;
      }
      ASSERT_EQ(engine->fault(), absl::OkStatus()) << seed << ", " << step;
    }
  }
}

TEST_P(EveryCoalitionSolver, GivesTheSameResultOnTinyBudgets) {
  for (uint64_t seed = 0; seed < 6; ++seed) {
    const std::unique_ptr<Engine> whole = Solved({.name = GetParam(), .seed = seed});
    const std::unique_ptr<Engine> sliced = Solved({.name = GetParam(), .seed = seed});
    CoalitionChanges changes(seed, kShape);
    for (int step = 0; step < 80; ++step) {
      const Change change = changes.Next(whole->world());
      Answer(*whole, {change});
      ASSERT_EQ(sliced->Apply({{change}}), absl::OkStatus());
      while (!sliced->idle()) StepBy(*sliced, step % 3);
      ASSERT_EQ(RowsOf(*sliced), RowsOf(*whole)) << seed << ", " << step;
      ASSERT_EQ(sliced->traffic(), whole->traffic()) << seed << ", " << step;
    }
  }
}

TEST_P(EveryCoalitionSolver, LeavesThePreviousAllocationStandingDuringRecovery) {
  int slices = 0;
  for (uint64_t seed = 0; seed < 6; ++seed) {
    const std::unique_ptr<Engine> engine = Solved({.name = GetParam(), .seed = seed});
    // Listed candidates have no quorum, so exactly those assignments go whose candidacy has gone.
    CoalitionChanges changes(seed, {.derived = false});
    const Problem& problem = engine->world().problem();
    const auto is_impossible = [&problem](const Assignment& row) {
      const AgentIndex agent = problem.agents.Find(row.agent);
      return !agent || std::ranges::count(problem.agents[agent].candidacies, problem.tasks.Find(row.task)) == 0;
    };
    for (int step = 0; step < 80; ++step) {
      std::vector<Assignment> standing = RowsOf(*engine);
      ASSERT_EQ(engine->Apply({{changes.Next(engine->world())}}), absl::OkStatus());
      std::erase_if(standing, is_impossible);
      const double objective = engine->world().Objective();
      for (; engine->repairing(); ++slices) {
        ASSERT_EQ(RowsOf(*engine), standing) << seed << ", " << step;
        StepBy(*engine, 5);
      }
      engine->Settle();
      ASSERT_GE(engine->world().Objective(), objective - 1e-12);
    }
  }
  EXPECT_GT(slices, 2 * 6 * 80);
}

TEST_P(EveryCoalitionSolver, TakesOverAnOptimalAllocationWithoutMovingAnybody) {
  const std::unique_ptr<Engine> engine = Solved({"sdpop"}, ThreeFiresTwoCrews());
  const std::vector<Assignment> standing = RowsOf(*engine);
  Answer(*engine, {SetSolver{.name = GetParam(), .seed = 5}});
  EXPECT_EQ(RowsOf(*engine), standing);
}

INSTANTIATE_TEST_SUITE_P(, EveryCoalitionSolver, testing::ValuesIn(CoalitionSolverNames()), [](const auto& test) {
  std::string name = test.param;
  std::ranges::replace(name, '-', '_');
  return name;
});

}  // namespace
}  // namespace muster
