#pragma once

#include "absl/status/status.h"
#include "solvers/problem/problem.h"
#include "solvers/world/travel_draft.h"

namespace muster {

// Refuses a new pin that the agent could not follow. The message goes after the agent's name.
absl::Status CheckPin(const Problem& problem, const TravelDraft& travel, const AgentSpec& agent, Seconds heard_at,
                      const TaskSpec& task);

// Capacity model: how much of the agent's capacity the task takes.
double LoadOn(const std::string& agent, const TaskSpec& task);

}  // namespace muster
