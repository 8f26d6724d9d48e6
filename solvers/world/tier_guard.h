// Makes the tiers strict, whatever the solver: at the end of a repair, no task waits that agents who are idle or on
// lower tiers could serve. The weights of the tiers mostly see to that. Where they have not, the guard overrules the
// solver; and if the solver undoes that, the guard holds the agents there until the next change.
//
// Cost: it looks at the waiting tasks that have changed, or that an agent who has changed could serve. Not thread-safe.
#pragma once

#include <array>

#include "absl/status/statusor.h"
#include "solvers/base/budget.h"
#include "solvers/world/world.h"

namespace muster {

class TierGuard {
 public:
  explicit TierGuard(World& world) : world_(world), problem_(world.problem()) {}

  // Reads the rosters' deltas.
  void Notice();
  // Before the proposal is committed.
  void Notice(const Proposal& proposal);
  // After a change by the caller or the clock, every task gets a fresh start.
  void Forgive() { ++round_; }

  bool has_work() const;
  // Returns the assignments that it has taken away.
  absl::StatusOr<size_t> Work(Budget& budget);
  void GiveUp();

 private:
  struct Record {
    uint64_t round = 0;
    int rescues = 0;
  };

  bool IsActive() const { return problem_.tiers.in_use() && problem_.config.model != Model::kGrowth; }
  void Suspect(TaskIndex task);
  uint64_t SuspectAround(AgentIndex agent);
  TaskIndex TakeSuspect();

  World& world_;
  const Problem& problem_;
  IndexSet<TaskIndex> raised_;  // The tasks above tier 0.
  IndexSet<AgentIndex> agents_;
  std::array<IndexSet<TaskIndex>, kHighestTier + 1> suspects_;
  IndexMap<TaskIndex, Record> records_;
  uint64_t round_ = 1;
  Proposal proposal_;  // Scratch.
};

}  // namespace muster
