#include "solvers/capacity/la_dcop/threshold.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace muster::capacity {
namespace {

int ClassOfLoad(double load) {
  return load > 0 ? static_cast<int>(std::lround(8 * std::log2(load))) : std::numeric_limits<int>::min();
}

}  // namespace

void TeamLoad::Notice(const Problem& problem) {
  best_.reset();
  for (const AgentIndex agent : problem.agents.delta().removed) capacity_.Replace(capacities_[agent], 0);
  for (const AgentIndex agent : problem.agents.delta().changed) {
    capacity_.Replace(capacities_[agent], problem.agents[agent].room);
  }
  for (const TaskIndex task : problem.tasks.delta().removed) Count(task, std::nullopt);
  for (const TaskIndex task : problem.tasks.delta().changed) {
    const std::vector<Edge>& edges = problem.tasks[task].edges;
    double load = 0;
    for (const Edge& edge : edges) load += edge.load;
    Count(task, edges.empty() ? std::nullopt : std::optional(load / static_cast<double>(edges.size())));
  }
}

void TeamLoad::Count(TaskIndex task, std::optional<double> load) {
  load_.Add(-loads_[task].value_or(0));
  load_.Add(load.value_or(0));
  if (const std::optional<double> before = std::exchange(loads_[task], load)) {
    const auto entry = load_classes_.find(ClassOfLoad(*before));
    entry->second.load.Add(-*before);
    if (--entry->second.tasks == 0) load_classes_.erase(entry);
  }
  if (!load) return;
  LoadClass& load_class = load_classes_[ClassOfLoad(*load)];
  ++load_class.tasks;
  load_class.load.Add(*load);
}

double TeamLoad::Utilisation() const {
  const double load = std::max(0.0, load_.value());
  return load < capacity_.value() ? load / capacity_.value() : 1;
}

double TeamLoad::ExpectedTasks(double threshold) const {
  double room = (1 - std::pow(threshold, classes_)) * std::max(0.0, capacity_.value());
  double tasks = 0;
  for (const auto& [key, load_class] : load_classes_) {
    const double load = load_class.load.value();
    if (load > room) return tasks + static_cast<double>(load_class.tasks) * (room / load);
    tasks += static_cast<double>(load_class.tasks);
    room -= load;
  }
  return tasks;
}

// Both factors of Equation 2 are concave, so it has one peak and its pieces need not be searched one by one.
double TeamLoad::BestThreshold() {
  if (best_) return *best_;
  double low = 0;
  double high = 1;
  while (high - low > 1e-4) {
    const double third = (high - low) / 3;
    if (ExpectedUtility(low + third) < ExpectedUtility(high - third)) {
      low += third;
    } else {
      high -= third;
    }
  }
  return *(best_ = low);
}

}  // namespace muster::capacity
