// Who does what, and how that changed.
#pragma once

#include <compare>
#include <span>
#include <string>
#include <vector>

#include "solvers/problem/problem.h"

namespace muster {

// One of an agent's tasks. The times are 0 in the untimed models; `end` is kNever where it is not foreseen.
struct Stay {
  TaskIndex task;
  Seconds start = 0;
  Seconds end = 0;

  bool operator==(const Stay&) const = default;
};

// A stay by id, as it leaves the model.
struct Assignment {
  std::string agent;
  Seconds start = 0;
  Seconds end = 0;
  std::string task;

  auto operator<=>(const Assignment&) const = default;  // NOLINT(modernize-use-nullptr)
};

// Both lists are sorted.
struct Difference {
  std::vector<Assignment> removed;
  std::vector<Assignment> added;
};

// The standing allocation. Its costs follow the agents that change. Not thread-safe.
class Allocation {
 public:
  explicit Allocation(const Problem& problem) : problem_(problem) {}

  // In the timed models, in the order of the agent's route.
  std::span<const Stay> stays(AgentIndex agent) const { return stays_[agent]; }
  // The agents that have the task among their stays, in no order.
  std::span<const AgentIndex> crew(TaskIndex task) const { return crews_[task]; }
  // The agent's first task, or none.
  TaskIndex current(AgentIndex agent) const { return stays_[agent].empty() ? TaskIndex() : stays_[agent][0].task; }
  // Untimed models: pinned assignments are published with the rest, but are none of the solver's business, so they are
  // among neither the stays nor the crews.
  std::span<const AgentIndex> fixed_crew(TaskIndex task) const { return fixed_crews_[task]; }
  std::span<const TaskIndex> fixed_tasks(AgentIndex agent) const { return fixed_tasks_[agent]; }
  bool IsStaffed(TaskIndex task) const { return !crews_[task].empty() || !fixed_crews_[task].empty(); }
  size_t staffed_tasks() const { return staffed_tasks_; }

  // The agent and the tasks, old and new, must still be in the problem. `next` may not point into the allocation.
  void Set(AgentIndex agent, std::span<const Stay> next);
  // Takes one task from an agent's stays.
  void Drop(AgentIndex agent, TaskIndex task);
  void Fix(AgentIndex agent, TaskIndex task);
  void Unfix(AgentIndex agent, TaskIndex task);

  // Sorted.
  std::vector<Assignment> Assignments() const;
  // What changed since the last call.
  Difference TakeDifference();

 private:
  void AppendAssignments(AgentIndex agent, std::vector<Assignment>& list) const;

  const Problem& problem_;
  IndexMap<AgentIndex, std::vector<Stay>> stays_;
  IndexMap<TaskIndex, std::vector<AgentIndex>> crews_;
  IndexMap<AgentIndex, std::vector<TaskIndex>> fixed_tasks_;
  IndexMap<TaskIndex, std::vector<AgentIndex>> fixed_crews_;
  size_t staffed_tasks_ = 0;
  IndexSet<AgentIndex> touched_;
  std::vector<Assignment> before_;  // What the touched agents had.
};

}  // namespace muster
