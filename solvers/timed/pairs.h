// What the pin checks and the explanations of the timed models have in common.
#pragma once

#include "absl/status/status.h"
#include "solvers/world/explain/verdict.h"
#include "solvers/world/model.h"

namespace muster {

// Refuses a pin whose agent, leaving the task at `end`, would not be at its base by the end of its shift.
absl::Status CheckPinWithinShift(const PinRequest& pin, Seconds end);

// Notes whether the agent is busy or has no way there. Otherwise sets the verdict's arrival, as if it went now.
void JudgeTrip(const WorldView& world, Verdict& verdict);

// Notes whether the agent has to leave before `end`.
void JudgeShift(const WorldView& world, Seconds end, Verdict& verdict);

}  // namespace muster
