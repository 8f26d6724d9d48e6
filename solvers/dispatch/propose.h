#pragma once

#include <vector>

#include "solvers/dispatch/route/plan.h"
#include "solvers/problem/proposal.h"

namespace muster::dispatch {

// Adds the vehicle's route to the proposal.
inline void Propose(const Plan& plan, VehicleId vehicle, Proposal& proposal) {
  absl::InlinedVector<Visit, 64> visits;
  for (const Slot& slot : plan.route(vehicle).visits()) visits.push_back(plan.day().VisitOf(slot.stop));
  proposal.AssignRoute(AgentOf(vehicle), visits);
}

}  // namespace muster::dispatch
