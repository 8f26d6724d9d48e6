// How agents travel in the timed models.
//
// An agent leaves `location` at `located_at` for its first stay, by the shortest way, and arrives at the stay's start.
// Without a stay it goes to its base, if it has one. Nothing is written as it travels: its position is worked out when
// it is asked for.
#pragma once

#include <optional>

#include "solvers/world/rules.h"

namespace muster {

std::optional<Location> PositionOf(const State& state, AgentIndex agent);

// Whether the agent has reached its first task.
bool HasArrived(const State& state, AgentIndex agent);

// Writes down where the agent is now. Needed before its speed or its destination changes.
void Anchor(State& state, AgentIndex agent);

// Works out again when an anchored agent reaches its first task, after either has moved. One that was at work and is
// within the arrival radius stays at work.
void Retarget(State& state, AgentIndex agent);

// Holds a position that the caller has just reported against the estimate. Within the arrival radius of its first task,
// the agent has arrived. Outside it, the agent is on its way again, whatever was estimated. If it had been taken to be
// there, the answer is the work to give back to the task: all that it was credited with, unless a report had confirmed
// its arrival. A report from close by gives back at most the work of the seconds that it is away, and if the task
// `awaits_report`, one within three times the noise changes nothing.
std::optional<double> FollowReport(State& state, AgentIndex agent, bool awaits_report);

// Notes that an agent at its first task has been credited with this much work.
void CreditWork(State& state, AgentIndex agent, double work);

// Gives the agent a new route. A first visit that stays the same keeps its start; the other times are left at kNever,
// but for the start of a new first visit.
void SetRoute(State& state, AgentIndex agent, std::span<const Visit> route);

}  // namespace muster
