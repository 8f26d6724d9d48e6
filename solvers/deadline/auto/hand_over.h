// How long a task may wait on the route of an agent that has overrun its present task.
//
// When such an agent will be free is a guess (overrun.h), and the guess slips for as long as no report comes. So a task
// waits for it only while another agent could still complete that task with time in hand: a minute, or for a task of a
// higher tier than the overrun one, the other agent's trip if that is longer. If nobody else could, it goes on waiting.
#pragma once

#include <vector>

#include "solvers/world/view.h"

namespace muster::routes {

bool IsOverrunning(const WorldView& world, AgentIndex agent);

// The time from which the task may not wait for the overrunning agent; kNever if there is none. The search stops at a
// time later than `enough`, which is then the answer. Cost: a pass over the fleet.
Seconds HandOverTime(const WorldView& world, AgentIndex overrunning, TaskIndex task, Seconds enough);

// Keeps the hand-over times of the tasks in the standing allocation. Not thread-safe.
class HandOverWatch {
 public:
  explicit HandOverWatch(const WorldView& world) : world_(world) {}

  // Takes the tasks that have changed, and adds those whose time has come.
  void Notice(std::vector<TaskIndex>& changed);
  // The first hand-over time after now. Cost: the tasks that wait for an overrun.
  Seconds Next();

 private:
  template <typename Visitor>
  void ForEachWaitingTask(Visitor visit);

  const WorldView& world_;
  IndexSet<TaskIndex> overrun_;
  IndexSet<TaskIndex> timed_;  // Those with an entry in times_.
  IndexMap<TaskIndex, Seconds> times_;
};

}  // namespace muster::routes
