#include "experiments/growth/fires.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "solvers/growth/rules/curves.h"

namespace muster::growth {
namespace {

constexpr double kPaperRate = 0.015;

ProblemSpec TableProblem(const std::vector<double>& costs, const std::vector<Growth>& curves) {
  ProblemSpec problem{.config = {.model = Model::kGrowth}};
  for (int i = 0; i < 20; ++i) problem.agents.push_back({.id = absl::StrCat("a", i), .work_rate = kPaperRate});
  for (size_t i = 0; i < costs.size(); ++i) {
    problem.tasks.push_back({.id = absl::StrCat("t", i), .workload = costs[i], .growth = curves[i % curves.size()]});
  }
  return problem;
}

std::optional<Location> Anywhere(Random& random, double side) {
  const Location place{random.Uniform(0, side), random.Uniform(0, side)};
  return side > 0 ? std::optional(place) : std::nullopt;
}

Growth AnyCurve(Random& random, double cost) {
  switch (random.Below(6)) {
    case 0:
      return {.exponent = 1};
    case 1:
      return {.exponent = random.Uniform(1.2, 2)};
    case 2:
      return {.exponent = 0.5};
    case 3:
      return {.curve = Curve::kLog};
    case 4:
      return {.curve = Curve::kSigmoid, .steepness = 2 / cost, .midpoint = cost * random.Uniform(0.5, 2)};
    default:
      return {.curve = Curve::kPiecewiseLinear, .points = {{0, 0}, {cost / 2, 1}, {1.2 * cost, 1.2}, {2 * cost, 4}}};
  }
}

}  // namespace

std::vector<TableRow> TableOne() {
  const Growth cubic{.coefficient = 0.000016, .exponent = 3};
  const Growth square{.coefficient = 0.00019, .exponent = 2};
  const Growth linear{.coefficient = 0.0036, .exponent = 1};
  const Growth root{.coefficient = 0.02, .exponent = 0.5};
  const Growth log{.curve = Curve::kLog, .coefficient = 0.02};
  const Growth sigmoid{.curve = Curve::kSigmoid, .coefficient = 0.1, .steepness = 0.1};
  return {{"cubic", TableProblem({20, 15}, {cubic}), 8.1333, {8.1334, 8.3724, 15.852, 12.121}},
          {"square", TableProblem({25, 20, 10}, {square}), 22.761, {22.761, 23.632, 39.268, 49.076}},
          {"linear", TableProblem({50, 30}, {linear}), 188.72, {188.72, 188.72, 188.76, 189.41}},
          {"square root", TableProblem({20, 15, 10, 5}, {root}), 43.398, {43.398, 144.60, 69.117, 79.878}},
          {"logarithm", TableProblem({40, 30}, {log}), 28.158, {28.158, 41.661, 31.409, 39.134}},
          {"mixed", TableProblem({25, 10, 10}, {square, linear, root}), std::nullopt, {24.485, 29.064, 28.110, 40.948}},
          {"sigmoid", TableProblem({40, 30}, {sigmoid}), std::nullopt, {41.218, 100.99, 26.127, 92.530}}};
}

AgentSpec RandomEngine(Random& random, std::string id, const FireShape& shape) {
  return {.id = std::move(id),
          .location = Anywhere(random, shape.side),
          .speed = random.Uniform(1, 2),
          .work_rate = kPaperRate * random.Uniform(2.0 / 3, 4.0 / 3)};
}

TaskSpec RandomFire(Random& random, std::string id, const FireShape& shape) {
  TaskSpec fire{.id = std::move(id), .location = Anywhere(random, shape.side), .workload = random.Uniform(4, 16)};
  fire.growth = shape.mixed ? AnyCurve(random, fire.workload) : Growth{.exponent = 1};
  fire.growth.coefficient =
      shape.fierceness * kPaperRate * random.Uniform(0.3, 1.5) / ShapeAt(fire.growth, fire.workload);
  return fire;
}

FireScenario MakeFires(const FireShape& shape, uint64_t seed) {
  Random random(seed);
  FireScenario made{.problem = {.config = {.model = Model::kGrowth, .solver = {.seed = seed}}}};
  for (size_t i = 0; i < shape.agents; ++i) {
    made.problem.agents.push_back(RandomEngine(random, absl::StrCat("a", i), shape));
  }
  for (size_t i = 0; i < shape.fires; ++i) {
    made.problem.tasks.push_back(RandomFire(random, absl::StrCat("t", i), shape));
    if (3 * i >= shape.fires) made.problem.tasks.back().release = random.Between(0, shape.last_release);
  }
  for (size_t i = 0; i < std::min(shape.leavers, shape.agents); ++i) {
    made.departures.push_back({random.Between(0, shape.last_release), RemoveAgent{made.problem.agents[i].id}});
  }
  std::ranges::stable_sort(made.departures, {}, &TimedChange::time);
  return made;
}

absl::StatusOr<RunResult> RunFires(FireScenario scenario, std::string solver, Parameters parameters) {
  scenario.problem.config.solver.name = std::move(solver);
  scenario.problem.config.solver.parameters = std::move(parameters);
  return RunToEnd(std::move(scenario.problem), {.script = std::move(scenario.departures)});
}

}  // namespace muster::growth
