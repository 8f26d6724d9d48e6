// The quick repair of `auto`: places the tasks and groups that a change has touched, and fills the room it has made.
//
// A task goes to the candidate where it gains most after what it pushes out. What is pushed out tries again, and an
// agent that loses a task looks through its offers, up to kLongestChain links from the change. Every move that is kept
// gains. Cost of a step: the tasks of one task's or group's candidates, or one agent's offers. Not thread-safe.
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

  void Add(TaskIndex task, int depth = 0);
  void Add(GroupIndex group, int depth = 0);
  // It may have room for more.
  void Add(AgentIndex agent, int depth = 0);

  // Whether one of these offers for a task in no group looks worth what it would push out.
  bool MayImprove(TaskIndex task, std::span<const Holding> edges);

  bool idle() const { return tasks_.empty() && groups_.empty() && agents_.empty(); }
  // Returns the work.
  uint64_t Step();

 private:
  static constexpr int kMaxDepth = 3;

  struct Insertion {
    Holding holding;
    double net = 0;  // The gain, less what has to make room.
  };

  void Repair(TaskIndex task);
  void Repair(GroupIndex index);
  void Repair(AgentIndex agent);
  // Whether the group could be served, trying its tasks in the order of members_. Those that find no room go first.
  bool ServeGroup(GroupIndex group);
  // Of those that net more than `least`. It has no agent if there is none.
  Insertion BestInsertion(TaskIndex task, double least);
  // The cost of room for the load, or infinity. Leaves in evicted_ what would have to go; `spared` stays.
  double EjectionCost(AgentIndex agent, double load, GroupIndex spared);
  void Place(TaskIndex task, const Holding& holding);
  // Keeps the trial if it pays, and follows up on it.
  bool CommitIfImproving();

  WorkingAllocation& working_;
  const Problem& problem_;
  Agenda<TaskIndex> tasks_;
  Agenda<GroupIndex> groups_;
  Agenda<AgentIndex> agents_;
  IndexMap<Node, int> depths_;
  int depth_ = 0;  // Of the step in hand.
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
