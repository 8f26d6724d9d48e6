// Finds the tasks that an agent would have to evict to take on a new load, and the gain lost with them.
//
// It solves MAXCAP (max_cap.h) over the tasks that the agent holds, with the new load taken off its capacity. Accepting
// the new task only if its gain exceeds that loss is the same as MAXCAP over all of them, with ties left as they are.
//
// Unlike in Scerri et al. (2005), an agent's tasks of one group are a single item that is worth the whole group's gain,
// since that is what is lost with them.
//
// Cost: constant if the load fits, else the agent's tasks and at most one MaxCap. Not thread-safe.
#pragma once

#include <optional>
#include <vector>

#include "solvers/capacity/holdings.h"
#include "solvers/capacity/max_cap.h"
#include "solvers/network/meter.h"

namespace muster::capacity {

struct Eviction {
  double loss = 0;
  std::vector<TaskIndex> tasks;
};

class Evictor {
 public:
  // Without `heeds_groups`, every task is worth its own gain.
  Evictor(const Problem& problem, const Holdings& holdings, Meter& meter, bool heeds_groups = true)
      : problem_(problem), holdings_(holdings), meter_(meter), heeds_groups_(heeds_groups) {}

  // The total gain of a served group. The caller keeps it up to date.
  double& group_gain(GroupIndex group) { return group_gains_[group]; }

  // Returns nothing if making room is impossible or would lose `worth` or more. A load that fits evicts nothing,
  // whatever its worth. Tasks of the group `spared` are never evicted. The constraint checks are counted at `checker`.
  std::optional<Eviction> FindEviction(Node checker, AgentIndex agent, double load, double worth,
                                       GroupIndex spared = {});

 private:
  static constexpr size_t kStays = -1;

  // Fills items_ and item_of_, and returns the load of the spared tasks.
  double ListItems(AgentIndex agent, GroupIndex spared);

  const Problem& problem_;
  const Holdings& holdings_;
  Meter& meter_;
  const bool heeds_groups_;
  IndexMap<GroupIndex, double> group_gains_;
  // Scratch.
  std::vector<Item> items_;
  std::vector<size_t> item_of_;  // For each task of the agent.
  IndexSet<GroupIndex> groups_;
  IndexMap<GroupIndex, size_t> group_items_;
};

}  // namespace muster::capacity
