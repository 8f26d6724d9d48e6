// What a dispatcher does without a solver: each waiting task, by tier and then earliest deadline, gets the nearest idle
// agent that can finish it in time. It sends one agent at a time, and ignores priorities. Ties go to the shorter id,
// then to the alphabetically first, so numbered agents and tasks are taken in their order.
//
// A task that loses an agent, or whose agent is delayed, waits again. If no one idle agent can save it, the agents that
// it still has are freed. The solver is centralised: it sends no messages, and its checks are all the centre's.
//
// Cost: an agent that cannot finish a task now cannot later, so a pair is checked only when one of the two has changed.
// A freed agent also costs a sort of the waiting tasks.
#pragma once

#include "solvers/world/solver.h"

namespace muster {

SolverType NearestType();

}  // namespace muster
