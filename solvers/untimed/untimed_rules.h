#pragma once

#include <utility>
#include <vector>

#include "solvers/base/sum.h"
#include "solvers/untimed/edge_builder.h"
#include "solvers/untimed/shortlist_extender.h"

namespace muster {

// What the rules of the untimed models share: agents stay where the caller puts them, solvers see edges, and a hold is
// a pin. Not thread-safe.
class UntimedRules : public Rules {
 public:
  using Rules::AfterUpdate;
  void AfterUpdate(AgentIndex agent) override { edge_builder_.AfterUpdate(agent); }
  void AfterUpdate(TaskIndex task) final { edge_builder_.AfterUpdate(task); }
  void Reconcile() final;
  absl::Status Commit(const Proposal& proposal) final;

  double Objective() const final { return objective_.value(); }
  double ShapedObjective() const final { return shaped_.value(); }
  std::optional<double> BoundFrom(double solver_bound) const final;
  std::optional<Location> Position(AgentIndex agent) const final { return problem_.agents[agent].location; }

  void Hold(AgentIndex agent, TaskIndex task) final;
  void LiftHolds() final;
  bool MayLackCandidates() const final { return extender_.has_work(); }
  void AddCandidates(Budget& budget) final;

 protected:
  explicit UntimedRules(State& state)
      : problem_(state.problem),
        allocation_(state.allocation),
        edge_builder_(state),
        extender_(state, edge_builder_.finder()) {}

  // As Reconcile and Commit.
  virtual void ReconcileAllocation() = 0;
  virtual absl::Status Adopt(const Proposal& proposal) = 0;
  // For an agent on duty.
  virtual Availability AvailabilityOf(AgentIndex agent) const = 0;

  Problem& problem_;
  Allocation& allocation_;
  EdgeBuilder edge_builder_;
  ExactSum objective_;     // By the tasks' offers, which is what the caller counts.
  ExactSum shaped_;        // Of the solver's allocation, by the edges.
  ExactSum pinned_value_;  // What pinned assignments add to the objective, beyond what the solver sees.

 private:
  void AfterHoldChange(AgentIndex agent, TaskIndex task);

  ShortlistExtender extender_;
  bool has_new_offers_ = false;
  std::vector<std::pair<AgentIndex, TaskIndex>> holds_;
};

}  // namespace muster
