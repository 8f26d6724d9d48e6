#include "solvers/capacity/group_estimate.h"

#include <algorithm>
#include <utility>

#include "solvers/capacity/rules/capacity_rules.h"

namespace muster::capacity {

GroupEstimate GroupEstimate::Of(const Problem& problem, GroupIndex group, Meter& meter, Node checker) {
  GroupEstimate estimate{.needed = problem.groups[group].Needed()};
  for (const TaskIndex index : problem.groups[group].tasks) {
    const Task& task = problem.tasks[index];
    if (task.edges.empty()) continue;
    meter.Check(checker, task.edges.size());
    const Edge& best = *std::ranges::max_element(task.edges, {}, &Edge::value);
    estimate.members.push_back({index, GainOf(task, best), best.load});
  }
  const bool all_needed = estimate.members.size() <= estimate.needed;
  std::ranges::sort(estimate.members, {}, [&](const Member& member) {
    const Task& task = problem.tasks[member.task];
    return std::pair(all_needed ? static_cast<double>(task.edges.size()) : -member.gain, task.key);
  });
  for (size_t i = 0; i < std::min(estimate.needed, estimate.members.size()); ++i) {
    estimate.gain += estimate.members[i].gain;
    estimate.load += estimate.members[i].load;
  }
  return estimate;
}

}  // namespace muster::capacity
