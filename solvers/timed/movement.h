// How agents travel in the timed models.
//
// An agent leaves `location` at `located_at` for its first stay, by the shortest way, and arrives at the stay's start.
// Without a stay it goes to its base, if it has one.
// Nothing is written as it travels: its position is worked out when it is asked for.
#pragma once

#include <optional>

#include "solvers/world/rules.h"

namespace muster {

std::optional<Location> PositionOf(const State& state, AgentIndex agent);

// Whether the agent has reached its first task.
bool HasArrived(const State& state, AgentIndex agent);

// Writes down where the agent is now. Needed before its speed or its destination changes.
void Anchor(State& state, AgentIndex agent);

// Anchors the agent, and writes its first stay into the history if it has begun. The caller then replaces that stay.
void Depart(State& state, AgentIndex agent);

// Works out again when an anchored agent reaches its first task, after either has moved. One that was at work and is
// within a second of the task stays at work, so that noise in position reports does not stop it.
void Retarget(State& state, AgentIndex agent);

// With listed travel times, more may be in reach from a base than from the way there, so solvers hear of the arrival.
void PlanHomecoming(State& state, AgentIndex agent);

// Gives the agent a new route. A first task that stays the same keeps its start; the other times are left at kNever,
// but for the start of a new first task.
void SetRoute(State& state, AgentIndex agent, std::span<const TaskIndex> route);

}  // namespace muster
