#include "solvers/capacity/prospect.h"

#include <algorithm>
#include <utility>

#include "solvers/capacity/rules/capacity_rules.h"

namespace muster::capacity {

Prospect Prospect::Of(const Problem& problem, GroupIndex group, Meter& meter, Node thinker) {
  Prospect prospect{.needed = problem.groups[group].Needed()};
  for (const TaskIndex index : problem.groups[group].tasks) {
    const Task& task = problem.tasks[index];
    if (task.edges.empty()) continue;
    meter.Check(thinker, task.edges.size());
    const Edge& best = *std::ranges::max_element(task.edges, {}, &Edge::value);
    prospect.members.push_back({index, GainOf(task, best), best.load});
  }
  const bool all_needed = prospect.members.size() <= prospect.needed;
  std::ranges::sort(prospect.members, {}, [&](const Member& member) {
    const Task& task = problem.tasks[member.task];
    return std::pair(all_needed ? static_cast<double>(task.edges.size()) : -member.gain, task.key);
  });
  for (size_t i = 0; i < std::min(prospect.needed, prospect.members.size()); ++i) {
    prospect.gain += prospect.members[i].gain;
    prospect.load += prospect.members[i].load;
  }
  return prospect;
}

}  // namespace muster::capacity
