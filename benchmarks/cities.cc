#include "benchmarks/cities.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"

namespace muster {
namespace {

constexpr double kAgentSpacing = 100;

}  // namespace

CityMaker::CityMaker(Model model, size_t tasks, size_t agents)
    : model_(model), tasks_(tasks), places_(agents > 0 ? agents : tasks / 5) {
  side_ = kAgentSpacing * std::sqrt(static_cast<double>(places_.size()));
}

ProblemSpec CityMaker::MakeProblem() {
  ProblemSpec problem{.config = {.model = model_}};
  for (size_t i = 0; i < places_.size(); ++i) {
    problem.agents.push_back({.id = absl::StrCat("a", i), .location = places_[i] = Anywhere(), .speed = 2});
    if (model_ == Model::kCapacity) problem.agents.back().capacity = 3;
  }
  for (size_t i = 0; i < tasks_; ++i) problem.tasks.push_back(MakeTask(i));
  return problem;
}

TaskSpec CityMaker::MakeTask(size_t number) {
  TaskSpec task{.id = absl::StrCat("t", number), .location = Anywhere()};
  if (IsTimed(model_)) task.workload = std::round(random_.Uniform(10, 200));
  if (model_ == Model::kDeadline) task.deadline = random_.Between(100, 500);
  if (model_ == Model::kGrowth) task.growth = {.coefficient = random_.Uniform(0.0002, 0.002), .exponent = 1};
  if (!IsTimed(model_))
    task.demand = {.value = random_.Uniform(10, 30), .range = 2 * kAgentSpacing, .travel_cost = 0.05};
  if (model_ == Model::kCoalition) task.demand.min_team = 1 + random_.Below(2);
  if (model_ == Model::kCapacity) task.demand.load = random_.Uniform(0.5, 1.5);
  return task;
}

Batch CityMaker::MakeChange() {
  if (random_.Chance(0.5)) {
    TaskSpec task = MakeTask(random_.Below(tasks_));
    return {{RemoveTask{task.id}, AddTask{task}}};
  }
  const size_t agent = random_.Below(places_.size());
  for (double* coordinate : {&places_[agent].x, &places_[agent].y}) {
    *coordinate = std::clamp(*coordinate + kAgentSpacing * random_.Uniform(-0.5, 0.5), 0.0, side_);
  }
  return {{UpdateAgent{{.id = absl::StrCat("a", agent), .location = places_[agent]}, {AgentField::kLocation}}}};
}

}  // namespace muster
