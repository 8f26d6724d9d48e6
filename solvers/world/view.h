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

  double Objective() const { return rules_->Objective(); }
  // The same as solvers see it, with tiers and switching costs and without pins. Their bounds are on this.
  double ShapedObjective() const { return rules_->ShapedObjective(); }

  // Timed models: the estimates for now.
  std::optional<Location> Position(AgentIndex agent) const;
  double Remaining(TaskIndex task) const { return rules_->Remaining(task); }
  Outlook OutlookOf(TaskIndex task) const { return rules_->OutlookOf(task); }
  // Deadline model: whether the agent has begun work that it will complete, and may not be taken off it.
  bool IsLocked(AgentIndex agent) const { return rules_->IsLocked(agent); }
  // Coalition model: over the task's edges. Valid until the problem changes.
  const TeamValue& ValueOf(TaskIndex task) const { return *rules_->ValueOf(task); }

 private:
  friend class World;

  WorldView() = default;
  ~WorldView() = default;

  State state_;
  std::unique_ptr<Rules> rules_;
};

}  // namespace muster
