// Ejection-chain repair: places the tasks and groups that a change has touched, and fills the room that it has freed.
//
// A task goes to the candidate with the greatest net gain = its gain there - the gain of the tasks ejected to make
// room. Each ejected task is then placed in the same way, and each agent that lost a task takes the best task that now
// fits. A chain ends at most kMaxDepth moves from the change. Unlike in a classical ejection chain, every move must
// raise the objective by itself, so the repair can stop after any step.
//
// Cost of a step: the tasks held by the candidates of one task or group, or the edges of one agent. Not thread-safe.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "solvers/capacity/auto/working_allocation.h"
#include "solvers/capacity/protocol.h"

namespace muster::capacity {

class EjectionChainRepair {
 public:
  explicit EjectionChainRepair(WorkingAllocation& working) : working_(working), problem_(working.problem()) {}

  // Queue a task or a group to be placed. `depth` is the number of moves between it and the change.
  void Add(TaskIndex task, int depth = 0);
  void Add(GroupIndex group, int depth = 0);
  // Queues an agent that may have room for another task.
  void Add(AgentIndex agent, int depth = 0);

  // For an ungrouped task: whether moving it along one of these edges would have a positive net gain.
  bool MayImprove(TaskIndex task, std::span<const Holding> edges);

  bool idle() const { return tasks_.empty() && groups_.empty() && agents_.empty(); }
  // Repairs one queued group, task or agent, in that order of preference, and returns the work done.
  uint64_t Step();

 private:
  static constexpr int kMaxDepth = 3;

  struct Insertion {
    Holding holding;
    double net = 0;  // The gain, less that of the tasks ejected.
  };

  void Repair(TaskIndex task);
  void Repair(GroupIndex index);
  void Repair(AgentIndex agent);
  // Places the group's tasks in the order of members_, and returns whether it is then served. Tasks that found no room
  // are moved to the front of members_, for a second attempt.
  bool ServeGroup(GroupIndex group);
  // The candidate with the greatest net gain above `least`. The result has no agent if there is none.
  Insertion BestInsertion(TaskIndex task, double least);
  // The gain lost by making room for `load` at the agent, or infinity if it cannot be done. Leaves the tasks to eject
  // in ejected_. Tasks of the group `spared` are never ejected.
  double EjectionCost(AgentIndex agent, double load, GroupIndex spared);
  void Place(TaskIndex task, const Holding& holding);
  // Keeps the trial moves if they raise the objective, and queues the tasks and agents that they displaced. Otherwise
  // undoes them and returns false.
  bool CommitIfImproving();

  WorkingAllocation& working_;
  const Problem& problem_;
  Agenda<TaskIndex> tasks_;
  Agenda<GroupIndex> groups_;
  Agenda<AgentIndex> agents_;
  IndexMap<Node, int> depths_;
  int depth_ = 0;  // Of the current step.
  uint64_t work_ = 0;
  // Scratch.
  struct Ejectable {
    TaskIndex task;
    double worth = 0;
    double load = 0;
  };
  std::vector<Ejectable> ejectables_;
  std::vector<TaskIndex> ejected_;
  std::vector<std::pair<double, TaskIndex>> members_;
};

}  // namespace muster::capacity
