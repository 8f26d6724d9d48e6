// What a task with derived candidates asks of an agent and of a team, with the defaults filled in.
#pragma once

#include <cstdint>
#include <optional>

#include "absl/status/status.h"
#include "solvers/problem/specs.h"

namespace muster {

uint32_t MinTeam(const Demand& demand);
uint32_t MaxTeam(const Demand& demand);

// How many of the agents that can come soonest are candidates, for the team and for each counted skill.
size_t MaxCandidates(const Demand& demand);

// Empty if the agent lacks a skill that every member needs, or if the team has no place for it. Else bit i says that it
// has the i-th of the skills with a count.
std::optional<uint32_t> Qualify(const Demand& demand, const AgentSpec& agent);

// What each second of a member's trip costs.
double TravelCost(const Demand& demand);

// What the agent adds to the task's value if its trip takes `trip`.
double MemberValue(const Demand& demand, const AgentSpec& agent, Seconds trip);

// Refuses a team that could never be formed, or that would be too costly to search for.
absl::Status CheckDemand(const Demand& demand);

}  // namespace muster
