// Why a task or an agent has what it has. An explanation is worked out from the problem and the standing allocation, so
// it holds for every solver.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "solvers/world/view.h"

namespace muster {

class World;

// proto/muster/v1/explanation.proto gives the meaning of each. Those up to kBusy are obstacles of a pair, the most
// lasting first, and so are those after kFeasible.
enum class Reason {
  kNotCandidate,
  kNoSkill,
  kForbidden,
  kOffDuty,
  kUnreachable,
  kOutOfRange,
  kTooLate,
  kShiftEnds,
  kTooHeavy,
  kNotWorthIt,
  kPinnedElsewhere,
  kHigherTier,
  kServed,
  kBusy,
  kAssigned,
  kPinned,
  kNotReleased,
  kNobody,
  kTeamIncomplete,
  kGroupIncomplete,
  kGroupServed,
  kFeasible,
  kBreak,
  kPredecessor,
};

// How an agent and a task stand to each other.
struct Pairing {
  std::string agent;
  std::string task;
  std::vector<Reason> obstacles;  // All of them, in order. None if the agent could serve the task as things stand.
  std::optional<Seconds> arrival;
  Seconds late_by = 0;  // If the agent went now, and worked alone.
  std::optional<double> value;
  std::vector<std::string> busy_with;
  std::optional<double> cost;
};

struct Explanation {
  Reason reason = Reason::kNobody;
  std::string summary;
  std::vector<Pairing> assigned;
  std::vector<Pairing> runners_up;  // The closest first.
  Seconds late_by = 0;
  std::vector<std::string> blocking_tasks;
  std::vector<std::string> warnings;  // Of likely mistakes in the task.
};

// Each takes time for every agent, or every task.
absl::StatusOr<Explanation> ExplainTask(const World& world, const std::string& id, size_t runners_up);
absl::StatusOr<Explanation> ExplainAgent(const World& world, const std::string& id, size_t runners_up);

}  // namespace muster
