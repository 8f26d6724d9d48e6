// Small random capacity problems and changes, and brute force to check solvers against.
#pragma once

#include <algorithm>
#include <array>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "solvers/base/random.h"
#include "solvers/capacity/rules/capacity_rules.h"
#include "solvers/problem/change.h"
#include "solvers/world/world.h"

namespace muster {

// Makes changes of every kind that keep a world small. Each is valid for the world that it is made for.
class CapacityChanges {
 public:
  struct Shape {
    size_t agents = 4;      // At most.
    size_t tasks = 7;       // At most.
    size_t candidates = 3;  // At most, when a task is listed.
    bool groups = true;
    bool extremes = false;  // Whether some numbers are 5e-324, 1e-9 or 1e15.
  };

  CapacityChanges(uint64_t seed, Shape shape) : random_(seed), shape_(shape) {}

  Change Next(const World& world) {
    const Problem& problem = world.problem();
    const size_t kind = random_.Below(20);
    if (problem.agents.size() < 2 || (kind < 3 && problem.agents.size() < shape_.agents)) return NewAgent(problem);
    if (problem.tasks.empty() || (kind < 11 && problem.tasks.size() < shape_.tasks)) {
      return AddTask{RandomTask(problem, absl::StrCat("t", serial_++))};
    }
    if (shape_.groups && random_.Chance(0.3)) return GroupChange(problem);
    switch (random_.Below(6)) {
      case 0:
        return RemoveAgent{AnyId(problem.agents)};
      case 1:
        return RemoveTask{AnyId(problem.tasks)};
      case 2:
        return CompleteTask{AnyId(problem.tasks)};
      case 3:
        return UpdateAgent{RandomAgent(AnyId(problem.agents)), {AgentField::kCapacity, AgentField::kLocation}};
      case 4:
        return UpdateTask{{.id = AnyId(problem.tasks), .delay_cost = Amount(2)}, {TaskField::kDelayCost}};
      default:
        using F = TaskField;
        return UpdateTask{RandomTask(problem, AnyId(problem.tasks)),
                          {F::kLocation, F::kCandidates, F::kValue, F::kTravelCost, F::kLoad, F::kMaxCandidates}};
    }
  }

 private:
  template <typename Items>
  std::string AnyId(const Items& items) {
    return items[items.InOrder()[random_.Below(items.size())]].id;
  }

  // Half are quarters, so that there are ties, zeros and exact fits.
  double Amount(double most) {
    constexpr std::array kExtremes = {5e-324, 1e-9, 1e15};
    if (shape_.extremes && random_.Chance(0.2)) return kExtremes[random_.Below(kExtremes.size())];
    return random_.Chance(0.5) ? most * static_cast<double>(random_.Below(5)) / 4 : random_.Uniform(0, most);
  }
  double Value() { return random_.Chance(0.15) ? -Amount(2) : Amount(4); }

  AgentSpec RandomAgent(std::string id) {
    return {.id = std::move(id), .location = Location{random_.Uniform(0, 10)}, .capacity = Amount(3)};
  }

  Change NewAgent(const Problem& problem) {
    AddAgent change{RandomAgent(absl::StrCat("a", serial_++))};
    for (const TaskIndex index : problem.tasks) {
      const Task& task = problem.tasks[index];
      if (task.demand.value || task.edges.size() >= shape_.candidates || random_.Chance(0.5)) continue;
      change.candidacies.push_back({.task = task.id, .value = Value(), .load = Amount(2)});
    }
    return change;
  }

  TaskSpec RandomTask(const Problem& problem, std::string id) {
    TaskSpec task{.id = std::move(id), .delay_cost = random_.Chance(0.5) ? Amount(1) : 0};
    if (random_.Chance(0.2)) {
      task.location = Location{random_.Uniform(0, 10)};
      task.demand = {.value = Amount(4), .travel_cost = 0.2, .load = Amount(2), .max_candidates = shape_.candidates};
      return task;
    }
    std::vector<AgentIndex> agents = problem.agents.InOrder();
    random_.Shuffle(agents);
    agents.resize(std::min(agents.size(), random_.Chance(0.05) ? 0 : 1 + random_.Below(shape_.candidates)));
    for (const AgentIndex agent : agents) task.candidates.push_back({problem.agents[agent].id, Value(), Amount(2)});
    return task;
  }

  Change GroupChange(const Problem& problem) {
    std::vector<TaskIndex> loose = problem.tasks.InOrder();
    std::erase_if(loose, [&](TaskIndex task) { return bool{problem.tasks[task].group}; });
    if (loose.empty() || (!problem.groups.empty() && random_.Chance(0.25))) return RemoveGroup{AnyId(problem.groups)};
    random_.Shuffle(loose);
    loose.resize(std::min(loose.size(), 1 + random_.Below(4)));
    GroupSpec group{.id = absl::StrCat("g", serial_++)};
    for (const TaskIndex task : loose) group.tasks.push_back(problem.tasks[task].id);
    if (random_.Chance(0.5)) group.count = 1 + random_.Below(loose.size());
    return AddGroup{group};
  }

  Random random_;
  Shape shape_;
  int serial_ = 0;
};

// Tries every candidate of every task, and none: for up to ten or so tasks.
class CapacityBruteForce {
 public:
  explicit CapacityBruteForce(const World& world) : problem_(world.problem()), tasks_(problem_.tasks.InOrder()) {}

  // The best that the tasks from `next` on can add.
  double Best(size_t next = 0) {
    if (next == tasks_.size()) {
      const bool whole = std::all_of(problem_.groups.begin(), problem_.groups.end(), [this](GroupIndex group) {
        return served_[group] == 0 || served_[group] == problem_.groups[group].Needed();
      });
      return whole ? 0 : -std::numeric_limits<double>::infinity();
    }
    const Task& task = problem_.tasks[tasks_[next]];
    double best = Best(next + 1) - task.delay_cost;
    if (task.group) ++served_[task.group];
    for (const Edge& edge : task.edges) {
      const double before = loads_[edge.agent];
      if (!LoadFits(before + edge.load, problem_.agents[edge.agent].capacity)) continue;
      loads_[edge.agent] = before + edge.load;
      best = std::max(best, Best(next + 1) + edge.value);
      loads_[edge.agent] = before;
    }
    if (task.group) --served_[task.group];
    return best;
  }

 private:
  const Problem& problem_;
  const std::vector<TaskIndex> tasks_;
  IndexMap<AgentIndex, double> loads_;
  IndexMap<GroupIndex, size_t> served_;
};

inline double CapacityOptimum(const World& world) { return CapacityBruteForce(world).Best(); }

}  // namespace muster
