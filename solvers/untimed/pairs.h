// What the pin checks and the explanations of the untimed models have in common.
#pragma once

#include <optional>

#include "absl/status/status.h"
#include "solvers/world/explain/verdict.h"
#include "solvers/world/model.h"

namespace muster {

// Refuses a pin whose agent is not, and could not be, a candidate of a task that takes `places` agents.
absl::Status CheckPinAsCandidate(const PinRequest& pin, size_t places);

// Notes what keeps the agent from being a candidate, and sets the verdict's value and arrival. Returns the offer that
// the agent has, or would have were nothing in the way; nothing if the task lists its candidates and not this one.
std::optional<Edge> JudgeOffer(const WorldView& world, Verdict& verdict);

}  // namespace muster
