// The times of a route, by trying every leg for each break and every second for setting out.
#pragma once

#include <optional>
#include <vector>

#include "tests/solvers/dispatch/referee/facts.h"

namespace muster::dispatch_referee {

struct Call {
  const TaskSpec* task = nullptr;
  VisitRole role;
};

class Itinerary {
 public:
  Itinerary(const World& world, const Roads& roads, AgentSpec agent, std::vector<Call> calls);

  const AgentSpec& agent() const { return agent_; }
  const std::vector<Call>& calls() const { return calls_; }
  // kNever if a trip cannot be made.
  Seconds Driving() const;
  bool KeepsToCapacities() const;

  // Each gives every break's leg. Leg i leads to call i, the next one to the base, and the last is at the base.
  std::vector<std::vector<size_t>> BreakPlacings() const;
  // The earliest starts of the calls that keep to the windows, the breaks, the shift and `max_duty`, if there are any.
  std::optional<std::vector<Seconds>> Starts(Seconds ready, const std::vector<size_t>& legs,
                                             const std::vector<Seconds>& not_before) const;

 private:
  // The starts, and then when it is back, if it does not move before `leaves`.
  std::optional<std::vector<Seconds>> Walk(Seconds ready, Seconds leaves, const std::vector<size_t>& legs,
                                           const std::vector<Seconds>& not_before) const;

  AgentSpec agent_;
  std::vector<Call> calls_;
  std::vector<Seconds> trips_;  // By leg.
};

}  // namespace muster::dispatch_referee
