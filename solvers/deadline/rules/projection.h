// Plays the routes of the deadline model forward, to find when each stay starts and ends.
//
// An agent goes on to its next task when the one that it is at is done or its deadline comes; from one that awaits its
// report, when overrun.h expects it to. Routes that share a task depend on each other, so all routes linked to a
// changed one are played together, event by event.
//
// Cost: n log n in the stays of the linked routes. Not thread-safe.
#pragma once

#include <compare>
#include <queue>
#include <vector>

#include "solvers/deadline/rules/worksite.h"
#include "solvers/world/rules.h"

namespace muster {

class Projection {
 public:
  // A stay that would be of no use: its agent may not serve the task, would arrive after it is over, or would have to
  // leave before.
  struct Wasted {
    AgentIndex agent;
    TaskIndex task;
  };

  // `outlooks` tells which tasks await a report.
  Projection(const State& state, const IndexMap<TaskIndex, Outlook>& outlooks) : state_(state), outlooks_(outlooks) {}

  // Plays every route linked to `changed`. The results hold only if nothing is wasted.
  void Play(const IndexSet<TaskIndex>& changed);

  const std::vector<Wasted>& wasted() const { return wasted_; }
  const IndexSet<AgentIndex>& agents() const { return agents_; }
  const IndexSet<TaskIndex>& tasks() const { return tasks_; }
  std::span<const Stay> stays(AgentIndex agent) const { return routes_[agent].stays; }
  Outlook outlook(TaskIndex task) const { return states_[task].outlook; }

 private:
  struct RouteCursor {
    std::vector<Stay> stays;
    size_t at = 0;
    std::optional<Location> place;  // Where its next trip starts.
  };
  struct TaskState {
    Worksite work;
    Outlook outlook;
    Seconds cut_off = 0;  // See late_work.h.
    bool over = false;
  };
  // Within a second: a finish frees agents, then agents arrive, then deadlines pass.
  enum class Kind { kFinish, kArrival, kDeadline };
  struct Event {
    Seconds time;
    Kind kind;
    uint64_t key;  // Of the agent or task, so that sums are formed in an order that slots do not change.
    size_t slot;

    auto operator<=>(const Event&) const = default;  // NOLINT(modernize-use-nullptr)
  };

  void Gather(const IndexSet<TaskIndex>& changed);
  void Arrive(AgentIndex agent, Seconds time);
  void End(TaskIndex task, Seconds time, bool completes);
  void HeadOn(AgentIndex agent, Seconds time);

  const State& state_;
  const IndexMap<TaskIndex, Outlook>& outlooks_;
  IndexSet<AgentIndex> agents_;
  IndexSet<TaskIndex> tasks_;
  IndexMap<AgentIndex, RouteCursor> routes_;
  IndexMap<TaskIndex, TaskState> states_;
  std::priority_queue<Event, std::vector<Event>, std::greater<>> events_;
  std::vector<Wasted> wasted_;
};

}  // namespace muster
