#pragma once

#include <cstdint>

#include "absl/functional/function_ref.h"
#include "solvers/problem/proposal.h"

namespace muster {

// What it means in one model that a task is kept waiting by lower tiers, and how to end that. TierGuard drives it. The
// functions that return a number return their work, in a Budget's units. Not thread-safe.
class TierCheck {
 public:
  virtual ~TierCheck() = default;

  // The task has changed, or has gone.
  virtual void Notice(TaskIndex /*task*/) {}
  // The agent or its assignments have changed, or it has gone. Names the tasks that it might now do better for.
  virtual uint64_t Notice(AgentIndex agent, absl::FunctionRef<void(TaskIndex)> suspect) = 0;

  // Among the tasks of one tier, the least is looked at first.
  virtual double Rank(TaskIndex /*task*/) const { return 0; }

  // Fills the empty proposal if agents that are idle or on lower tiers could serve the task, or serve it much sooner.
  // It never moves an agent that is held for the task's tier or a higher one.
  virtual uint64_t Rescue(TaskIndex task, Proposal& proposal) = 0;
};

}  // namespace muster
