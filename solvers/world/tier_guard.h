// Makes the tiers strict, whatever the solver: before an allocation is published, no task waits for the sake of lower
// tiers. Solvers mostly see to that themselves. Where one has not, the guard overrules it, and the solver then finds
// other agents for the work that was given up.
//
// Why the two cannot undo each other for ever: the guard holds every assignment that it makes, and a solver cannot move
// a held one. Until the next change or event, the guard itself moves a held agent only to a higher tier. So it can act
// only a bounded number of times for each agent or task.
//
// Cost: it looks at the tasks above the lowest tier that have changed, or that an agent who has changed could serve. It
// does nothing while all tasks have one tier. Not thread-safe.
#pragma once

#include <memory>
#include <tuple>

#include "absl/container/btree_set.h"
#include "absl/status/statusor.h"
#include "solvers/base/budget.h"
#include "solvers/world/tier_check.h"
#include "solvers/world/world.h"

namespace muster {

class TierGuard {
 public:
  explicit TierGuard(World& world);

  // Reads the rosters' deltas.
  void Notice();
  // Before the proposal is committed.
  void Notice(const Proposal& proposal);

  bool has_work() const { return !agents_.empty() || !suspects_.empty(); }
  // Says whether it has overruled anything.
  absl::StatusOr<bool> Work(Budget& budget);

 private:
  // In the order in which they are looked at: minus the tier, the check's rank, and the task's key.
  using Suspect = std::tuple<int, double, uint64_t, TaskIndex>;

  void AddSuspect(TaskIndex task);

  World& world_;
  const Problem& problem_;
  const std::unique_ptr<TierCheck> check_;
  bool is_active_ = false;
  IndexSet<AgentIndex> agents_;
  absl::btree_set<Suspect> suspects_;
  Proposal proposal_;  // Scratch.
};

}  // namespace muster
