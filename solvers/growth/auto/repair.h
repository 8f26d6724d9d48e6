// The two greedy steps that repair a plan after a change. Each takes a settled plan, tries a few edits near one task or
// agent, and keeps the best. With `hurry`, which is for placing many at once as in a first solve, they try only edits
// that leave all other forecasts as they are.
#pragma once

#include "solvers/growth/auto/neighbourhood.h"

namespace muster::growth {

// Finds a team for a lost task, before, after or among its neighbours, if that loses no other.
void Staff(Plan& plan, Neighbourhood& near, TaskIndex task, bool hurry);

// Sends an agent that has nothing to do to the nearby task where it helps most. It leaves the plan to be settled.
void Employ(Plan& plan, Neighbourhood& near, AgentIndex agent, bool hurry);

}  // namespace muster::growth
