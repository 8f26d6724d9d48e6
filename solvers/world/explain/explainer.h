#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "solvers/world/explain/verdict.h"

namespace muster {

// Why a task is unassigned.
struct Cause {
  Reason reason = Reason::kNobody;
  std::string sentence;  // It follows `"id" is unassigned: `.
  Seconds late_by = 0;
  std::vector<std::string> blocking_tasks;
};

// A model's part of an explanation.
class Explainer {
 public:
  virtual ~Explainer() = default;

  // Adds the model's own obstacles and figures to the verdict on a pair.
  virtual void Judge(const WorldView& world, Verdict& verdict) const = 0;
  // Whether the task has no use for another agent.
  virtual bool IsServed(const WorldView& world, TaskIndex task) const { return world.allocation().IsStaffed(task); }
  // For an unassigned task whose cause lies in more than one pair, such as a team. `verdicts` has every agent, the
  // closest first. Empty: the obstacles of the closest tell it.
  virtual std::optional<Cause> WhyUnassigned(const WorldView& /*world*/, TaskIndex /*task*/,
                                             std::span<const Verdict> /*verdicts*/) const {
    return std::nullopt;
  }
  // The model's own words for an obstacle of a pair, to follow the agent's name. Empty: the usual ones.
  virtual std::string Clause(const WorldView& /*world*/, const Pairing& /*pairing*/, Reason /*obstacle*/) const {
    return "";
  }
  // A sentence to add for a task that has agents, or nothing.
  virtual std::string Caveat(const WorldView& /*world*/, TaskIndex /*task*/) const { return ""; }
};

// The cause where these agents could serve the task together: their other tasks, or else the solver's choice.
Cause AbleTeam(const WorldView& world, TaskIndex task, std::span<const AgentIndex> team);

}  // namespace muster
