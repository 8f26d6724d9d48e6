#pragma once

#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "solvers/deadline/auto/draft.h"

namespace muster::routes {

// Finds a task a place on some routes of a draft. Not thread-safe.
class Inserter {
 public:
  struct Placement {
    AgentIndex agent;
    Gap gap;
    Stop stop;
  };

  explicit Inserter(Draft& draft) : draft_(draft) {}

  // The cheapest way for one of the agents to do the task alone.
  std::optional<Placement> Cheapest(TaskIndex task, std::span<const AgentIndex> agents, const Weights& weights);
  bool InsertAlone(TaskIndex task, std::span<const AgentIndex> agents, const Weights& weights);

  // Forms a coalition of the agents that get there first, and no more of them than it takes. Each is taken in the
  // widest gap of its route, and must be able to stay to the end.
  bool InsertTogether(TaskIndex task, std::span<const AgentIndex> agents);

  // Since the last call: the agents weighed for a task, and the gaps and coalitions looked at.
  uint64_t TakeChecks() { return std::exchange(checks_, 0); }
  uint64_t TakeGaps() { return std::exchange(gaps_, 0); }

 private:
  struct Offer {
    AgentIndex agent;
    Gap gap;
  };

  // Leaves in team_ the first offers that can stay until `end` and are done by then, and returns when they are.
  std::optional<Time> FormTeam(TaskIndex task, Time end);

  Draft& draft_;
  std::vector<Offer> offers_;
  std::vector<Offer> team_;
  uint64_t checks_ = 0;
  uint64_t gaps_ = 0;
};

}  // namespace muster::routes
