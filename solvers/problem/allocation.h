// Who does what, and how that changed.
#pragma once

#include <compare>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "solvers/problem/problem.h"
#include "solvers/problem/visit.h"

namespace muster {

// What a schedule adds to a stay, in seconds.
struct Delays {
  uint32_t waited = 0;    // From the arrival to the start.
  uint32_t late_by = 0;   // From the close of the last window to the start.
  uint32_t overtime = 0;  // Of the last stop: from the end of the agent's duty until it is back.

  auto operator<=>(const Delays&) const = default;  // NOLINT(modernize-use-nullptr)
};

// A visit with its times. They are 0 in the untimed models; `end` is kNever where it is not foreseen.
struct Stay {
  TaskIndex task;
  Seconds start = 0;
  Seconds end = 0;
  VisitRole role;
  Delays delays;

  Visit visit() const { return {task, role}; }
  bool operator==(const Stay&) const = default;
};

// A stay by id, as it leaves the model.
struct Assignment {
  std::string agent;
  Seconds start = 0;
  Seconds end = 0;
  std::string task;  // Empty for a break.
  VisitRole role;
  Delays delays;
  uint32_t order = 0;  // How many of the agent's stays with the same start and end come before it.

  bool is_break() const { return role.kind == VisitKind::kBreak; }
  Seconds arrival() const { return start - delays.waited; }

  bool operator==(const Assignment&) const = default;
  // By agent, and then in the order of its route.
  std::strong_ordering operator<=>(const Assignment& other) const {
    const auto key = [](const Assignment& a) {
      return std::tie(a.agent, a.start, a.end, a.order, a.task, a.role, a.delays);
    };
    return key(*this) <=> key(other);
  }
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
  TaskIndex current(AgentIndex agent) const {
    for (const Stay& stay : stays_[agent]) {
      if (stay.task) return stay.task;
    }
    return {};
  }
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
  // Takes away its first stay, which it has made. That is no reassignment, though the task may stay open.
  void FinishFirst(AgentIndex agent);
  void Fix(AgentIndex agent, TaskIndex task);
  void Unfix(AgentIndex agent, TaskIndex task);

  // Sorted.
  std::vector<Assignment> Assignments() const;
  // What changed since the last call.
  Difference TakeDifference();

  // Treats the allocation as published: counts the agents that it takes off an open task that they had when it was last
  // published. What came and went in between does not count, nor does an agent that has left the problem. In the timed
  // models only the task in hand counts, as the later ones are plans.
  void MarkPublished();
  uint64_t reassignments() const { return reassignments_; }
  // Whether the agent had the task in that sense when the allocation was last published.
  bool WasPublished(AgentIndex agent, TaskIndex task) const;

 private:
  // What an agent had when the allocation was last published. Serials tell an item from the next in its slot.
  struct Orders {
    uint64_t agent_serial = 0;
    absl::InlinedVector<std::pair<TaskIndex, uint64_t>, 1> tasks;
  };

  // Call before any change of the agent's assignments.
  void Remember(AgentIndex agent);
  bool HasOrder(AgentIndex agent, TaskIndex task) const;
  void AppendAssignments(AgentIndex agent, std::vector<Assignment>& list) const;

  const Problem& problem_;
  IndexMap<AgentIndex, std::vector<Stay>> stays_;
  IndexMap<TaskIndex, std::vector<AgentIndex>> crews_;
  IndexMap<AgentIndex, std::vector<TaskIndex>> fixed_tasks_;
  IndexMap<TaskIndex, std::vector<AgentIndex>> fixed_crews_;
  size_t staffed_tasks_ = 0;
  IndexSet<AgentIndex> touched_;
  std::vector<Assignment> before_;  // What the touched agents had.
  IndexSet<AgentIndex> unpublished_;
  IndexMap<AgentIndex, Orders> published_;  // Of those agents.
  uint64_t reassignments_ = 0;
};

}  // namespace muster
