#include "solvers/untimed/untimed_rules.h"

#include <algorithm>

#include "solvers/problem/pins.h"

namespace muster {

void UntimedRules::Reconcile() {
  ReconcileAllocation();
  has_new_offers_ = false;
  extender_.Notice();
}

absl::Status UntimedRules::Commit(const Proposal& proposal) {
  extender_.Notice(proposal);
  return Adopt(proposal);
}

// With tiers, the solver's values are no longer the caller's.
std::optional<double> UntimedRules::BoundFrom(double solver_bound) const {
  if (problem_.tiers.in_use()) return std::nullopt;
  return std::max(solver_bound + pinned_value_.value(), Objective());
}

void UntimedRules::Hold(AgentIndex agent, TaskIndex task) {
  Pin(problem_, agent, task);
  holds_.emplace_back(agent, task);
  AfterHoldChange(agent, task);
}

void UntimedRules::LiftHolds() {
  for (const auto& [agent, task] : std::exchange(holds_, {})) {
    Unpin(problem_, agent, task);
    AfterHoldChange(agent, task);
  }
}

void UntimedRules::AfterHoldChange(AgentIndex agent, TaskIndex task) {
  AfterUpdate(agent);
  if (const GroupIndex group = problem_.tasks[task].group) {
    edge_builder_.FollowHolds(group);
    AfterUpdate(group);
  }
}

// The solver hears of a whole round at once, so that what it does never depends on where a budget ended.
void UntimedRules::AddCandidates(Budget& budget) {
  extender_.Work(
      budget, [this](AgentIndex agent) { return AvailabilityOf(agent); },
      [this](TaskIndex task) {
        edge_builder_.AfterNewOffers(task);
        has_new_offers_ = true;
      });
  if (has_new_offers_ && !extender_.has_work()) Reconcile();
}

}  // namespace muster
