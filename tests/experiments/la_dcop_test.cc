#include "experiments/capacity/la_dcop.h"

#include <algorithm>
#include <vector>

#include "experiments/capacity/simulator.h"
#include "gmock/gmock.h"
#include "tests/support/test_world.h"

namespace muster::capacity {
namespace {

TEST(LaDcopSimulator, TurnoverKeepsTheTasksAndGroups) {
  TeamScript script({.agents = 10, .tasks = 50, .sample = 4, .turnover = 0.5, .grouped = 0.6});
  TestWorld world({.model = Model::kCapacity});
  world.Do(script.Next().changes);
  for (int step = 0; step < 5; ++step) {
    world.ClearNews();
    world.Do(script.Next().changes);
    // Half of 6 groups and 20 other tasks: 13, with 4 more tasks for each group.
    EXPECT_EQ(world.problem().tasks.delta().changed.size(), 13 + 4 * world.problem().groups.delta().changed.size());
    EXPECT_EQ(world.problem().tasks.size(), 50);
    EXPECT_EQ(world.problem().groups.size(), 6);
  }
}

TEST(LaDcopSimulator, ATokenMovesOnceAStep) {
  // Only the best of 20 passes the threshold. The token earns from the step in which it gets there.
  const TeamShape shape{.agents = 20, .tasks = 1, .steps = 30, .sample = 20, .seed = 1};
  const double best = Simulate(shape, {"greedy"})->reward / 30;
  const TeamRun run = *Simulate(shape, {"la-dcop", {{"threshold", 1}}});
  ASSERT_GT(run.traffic.messages, 1);
  EXPECT_NEAR(run.reward, best * static_cast<double>(31 - run.traffic.messages), 1e-9);
}

TEST(LaDcopExperiment, CorrelationIsPearsons) {
  // The deviations are -1, 0, 1 and -1, 1, 0: 1 / sqrt(2 * 2).
  EXPECT_DOUBLE_EQ(Correlation(std::vector{1.0, 2.0, 3.0}, std::vector{4.0, 6.0, 5.0}), 0.5);
}

TEST(LaDcopExperiment, ThresholdsPayAndTheTheoryFollows) {
  ExperimentInput input{
      .settings = {{"runs", {1}}, {"steps", {100}}, {"tasks", {60}}, {"agents", {60}}, {"study-tasks", {60}}}};
  std::pair<uint64_t, uint64_t> progress;
  input.on_progress = [&](uint64_t done, uint64_t all) { progress = {done, all}; };
  ASSERT_EQ(CompleteSettings(LaDcopExperiment(), input), absl::OkStatus());
  const Findings findings = LaDcopExperiment().run(input).value();
  const auto measured = [&](const std::string& measure) {
    return std::ranges::find(findings.claims, measure, &Claim::measure)->measured.value().median;
  };
  EXPECT_GT(measured("Reward, T = 0.5 / T = 0"), 1.1);
  EXPECT_GT(measured("Messages, dsa / T = 0.5"), 5);
  EXPECT_GT(measured("Computed threshold at load 0.2"), measured("Computed threshold at load 2"));
  EXPECT_GT(measured("Correlation of predicted and measured reward"), 0.5);
  EXPECT_EQ(findings.plots.size(), 6);
  EXPECT_EQ(progress.first, progress.second);
  EXPECT_EQ(std::ranges::count(findings.runs.text(), '\n'), 1 + progress.second);
}

}  // namespace
}  // namespace muster::capacity
