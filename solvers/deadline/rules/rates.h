// The work rates of coalitions in the deadline model.
//
// The two random rules are those of Capezzuto, Tarapore and Ramchurn (2021, Section 5.1). Their draws come from a hash
// of the seed, the members' ids and the task's id, so there is no table and the answer is the same each time.
//
// Departures from the paper: members count by their work rates (the paper's are all 1); a negative draw is 0; and t_max
// and |A| are settings, since a live problem knows neither. Urgency compares deadline minus release with t_max.
#pragma once

#include <span>

#include "solvers/problem/problem.h"

namespace muster {

// The work per second of `members` at a task, in whatever order they are given. 0 for nobody.
double CoalitionRate(const Problem& problem, TaskIndex task, std::span<const AgentIndex> members);

}  // namespace muster
