#pragma once

#include <cstdint>
#include <optional>

#include "absl/functional/function_ref.h"
#include "solvers/problem/proposal.h"
#include "solvers/world/view.h"

namespace muster {

// Tells one state of an agent or task from the next, and from whatever takes over its slot.
using Stamp = uint64_t;

// The problem of the moment, for solvers that give an agent one task at a time: the free agents, and the open tasks,
// which are those that the standing allocation does not complete and that can still take agents.
//
// Cost: in proportion to the changes. Not thread-safe.
class Board {
 public:
  explicit Board(const WorldView& world) : world_(world) {}

  // Reads the rosters' deltas.
  void Notice();

  const IndexSet<AgentIndex>& free_agents() const { return free_; }
  const IndexSet<TaskIndex>& open_tasks() const { return open_; }
  Stamp stamp(AgentIndex agent) const { return agent_stamps_[agent]; }
  Stamp stamp(TaskIndex task) const { return task_stamps_[task]; }

  // The free agents and open tasks that are new or have changed. The solver erases those that it has dealt with.
  IndexSet<AgentIndex>& fresh_agents() { return fresh_agents_; }
  IndexSet<TaskIndex>& fresh_tasks() { return fresh_tasks_; }

  // A free agent's trip to a task, if it is able to work and gets there by the deadline (Equation 11 of D-CTS).
  std::optional<Seconds> TripInTime(AgentIndex agent, TaskIndex task) const;

  // Proposes the agent as one of a team that completes the task.
  void Allocate(AgentIndex agent, TaskIndex task, Proposal& proposal);

  // An open task may have agents, if one of its team was removed or delayed. Once no help has been found, this proposes
  // to free those that may leave, and tells `on_release` of each. Returns whether there were any.
  bool ReleaseStranded(Proposal& proposal, absl::FunctionRef<void(TaskIndex, AgentIndex)> on_release);

 private:
  void Enter(AgentIndex agent, bool is_free);
  void Enter(TaskIndex task, bool is_open);
  bool IsOpen(TaskIndex task) const;

  const WorldView& world_;
  IndexSet<AgentIndex> free_;
  IndexSet<AgentIndex> homeward_;  // Free agents on their way to a base, which change with time.
  Seconds noticed_at_ = 0;
  IndexSet<AgentIndex> fresh_agents_;
  IndexSet<TaskIndex> open_;
  IndexSet<TaskIndex> fresh_tasks_;
  IndexSet<TaskIndex> stranded_;
  IndexMap<AgentIndex, Stamp> agent_stamps_;
  IndexMap<TaskIndex, Stamp> task_stamps_;
};

}  // namespace muster
