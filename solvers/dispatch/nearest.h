// What a dispatcher does without a solver: each waiting task, the highest tier and then the oldest first, gets the idle
// agents that can arrive soonest. An agent has one task at a time, besides what it has to keep. Costs are ignored.
//
// The solver is centralised: it sends no messages, and its checks are all the centre's. Each change costs a check for
// every pair of a waiting task and an idle agent.
#pragma once

#include "solvers/world/solver.h"

namespace muster::dispatch {

SolverType NearestType();

}  // namespace muster::dispatch
