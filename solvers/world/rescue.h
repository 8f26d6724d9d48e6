// Serves a task at the cost of lower tiers only.
#pragma once

#include "solvers/problem/proposal.h"
#include "solvers/world/world.h"

namespace muster {

// Whether the task goes without: no team, no agent, or no plan that completes it.
bool IsWaiting(const World& world, TaskIndex index);

// Fills an empty proposal so that a waiting task is served by agents that are idle or on lower tiers, or leaves it
// empty if it cannot be. Returns the work done. The growth model has no need of it: its rules keep the tiers
// themselves.
uint64_t Rescue(const World& world, TaskIndex task, Proposal& proposal);

// Deadline model: whether the agent may be taken for a task of this tier.
bool IsSpare(const World& world, AgentIndex agent, uint32_t tier);

}  // namespace muster
