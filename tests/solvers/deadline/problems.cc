#include "tests/solvers/deadline/problems.h"

#include <utility>

#include "gtest/gtest.h"

namespace muster {
namespace {

Location RandomPlace(Random& random, const Scale& scale) {
  return {static_cast<double>(random.Between(0, scale.side)), static_cast<double>(random.Between(0, scale.side))};
}

}  // namespace

AgentSpec AgentAt(const std::string& id, double x) { return {.id = id, .location = Location{x, 0}}; }

TaskSpec TaskAt(const std::string& id, double x, double workload, Seconds deadline) {
  return {.id = id, .location = Location{x, 0}, .workload = workload, .deadline = deadline};
}

Parameters QuickParameters(const std::string& solver) {
  return solver == "auto" ? Parameters{{"effort", 15}} : Parameters();
}

RunResult Solved(ProblemSpec problem, const std::string& solver, std::vector<TimedChange> script) {
  problem.config.solver.name = solver;
  problem.config.solver.parameters.merge(QuickParameters(solver));
  const absl::StatusOr<RunResult> result = RunToEnd(std::move(problem), {.script = std::move(script)});
  EXPECT_EQ(result.status(), absl::OkStatus());
  return result.value_or(RunResult());
}

std::vector<std::string> DeadlineSolverNames() {
  std::vector<std::string> names;
  for (const SolverType& type : AllSolvers()) {
    if (type.model == Model::kDeadline) names.push_back(type.name);
  }
  return names;
}

AgentSpec RandomAgent(Random& random, const std::string& id, const Scale& scale) {
  return {.id = id,
          .location = RandomPlace(random, scale),
          .speed = random.Chance(0.7) ? 1.0 : 2.0,
          .work_rate = random.Chance(0.7) ? 1.0 : 1.5};
}

TaskSpec RandomTask(Random& random, const std::string& id, const Scale& scale, Seconds now) {
  const Seconds release = now + (random.Chance(0.5) ? 0 : random.Between(0, scale.last_release));
  return {.id = id,
          .location = RandomPlace(random, scale),
          .workload = static_cast<double>(random.Between(1, scale.longest_window)),
          .deadline = release + random.Between(scale.longest_window / 3, scale.longest_window),
          .release = release,
          .priority = random.Chance(0.8) ? 1.0 : 3.0};
}

ProblemSpec RandomProblem(uint64_t seed, const Scale& scale) {
  Random random(seed);
  ProblemSpec problem;
  problem.config.metric = random.Chance(0.5) ? Metric::kManhattan : Metric::kEuclidean;
  problem.config.solver.seed = seed;
  problem.config.rates = {.rule = static_cast<RateRule>(seed % 4),
                          .factor_by_size = {1, 0.4, 1.2},  // Two are slower than one.
                          .seed = seed,
                          .horizon = static_cast<double>(scale.longest_window),
                          .fleet_size = static_cast<uint32_t>(scale.agents)};
  for (int i = 0; i < scale.agents; ++i) problem.agents.push_back(RandomAgent(random, "a" + std::to_string(i), scale));
  for (int i = 0; i < scale.tasks; ++i) problem.tasks.push_back(RandomTask(random, "t" + std::to_string(i), scale));
  return problem;
}

}  // namespace muster
