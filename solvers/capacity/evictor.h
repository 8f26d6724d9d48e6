// What an agent would have to give up to take on a load: MAXCAP over what it holds, with the newcomer's place set
// aside. Taking the newcomer only when it is worth more than that is MAXCAP over both, with ties left as they are.
//
// Unlike in the paper, an agent's tasks of one group are one item, worth what the whole group gains, since that is what
// is lost with them. Cost: nothing if the load fits, else the agent's tasks and at most one MaxCap. Not thread-safe.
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

  // What a group that is held gains in all.
  double& group_gain(GroupIndex group) { return group_gains_[group]; }

  // Empty if room would cost `worth` or more; room that is free is always given. The tasks of `spared` stay. The checks
  // are counted at `thinker`.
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
