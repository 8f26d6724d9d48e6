#pragma once

#include <memory>
#include <optional>

#include "solvers/world/rules.h"

namespace muster {

// What a solver sees of an instance: the problem, the standing allocation, and what the model's rules make of them.
// Nothing can be changed through it. Not thread-safe.
class WorldView {
 public:
  WorldView(const WorldView&) = delete;
  WorldView& operator=(const WorldView&) = delete;

  const Problem& problem() const { return state_.problem; }
  const Allocation& allocation() const { return state_.allocation; }
  const History& history() const { return state_.history; }
  Seconds now() const { return state_.problem.now; }
  // Whether any roster's delta holds something.
  bool HasNews() const;
  // Rises with each batch of changes and each move of the clock. News within one generation is only what the rules or
  // the tier guard have made of the solver's own proposals.
  uint64_t generation() const { return state_.generation; }

  double Objective() const { return rules_->Objective(); }
  // The same as solvers see it, with tiers and switching costs and without pins. Their bounds are on this.
  double ShapedObjective() const { return rules_->ShapedObjective(); }

  // Timed models: the estimates for now.
  std::optional<Location> Position(AgentIndex agent) const { return rules_->Position(agent); }
  double Remaining(TaskIndex task) const { return rules_->Remaining(task); }
  Outlook OutlookOf(TaskIndex task) const { return rules_->OutlookOf(task); }
  // Deadline model: whether the agent may not be taken off the task in hand, because it has begun work that it will
  // complete, or is held there.
  bool IsLocked(AgentIndex agent) const { return rules_->IsLocked(agent); }
  // The tier of the task on which the tier guard holds the agent, if it does.
  std::optional<uint32_t> HeldForTier(AgentIndex agent) const { return rules_->HeldForTier(agent); }
  // Coalition model: over the task's edges. Valid until the problem changes.
  const TeamValue& ValueOf(TaskIndex task) const { return *rules_->ValueOf(task); }
  // For a model's own solvers and explainer, which know the type of its rules.
  const Rules& rules() const { return *rules_; }

 private:
  friend class World;

  WorldView() = default;
  ~WorldView() = default;

  State state_;
  std::unique_ptr<Rules> rules_;
};

}  // namespace muster
