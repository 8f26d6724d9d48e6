// `auto` for the deadline model: plans a route for each agent, and forms a coalition where no agent can do a task
// alone.
//
// A change is repaired by cheapest insertion: the tasks that it left unplanned go into the cheapest gaps of routes
// nearby, and that is published at once. Improvement then has three parts:
// - the sweep (sweep.h) shows what has changed to the whole fleet;
// - where tasks are left out, packing shortens routes so that more fit, by ruin and recreate (search.h) under simulated
//   annealing. It is allowed `effort` steps for each change, and what it does is published only if it gains;
// - polishing, with the same moves, then brings arrivals forward at no loss of priority.
//
// Plans are compared tier by tier from the highest, each by its completed priority and then by its arrival times.
//
// Work that has begun is not taken away while its task can be completed, and turning an agent round costs
// `switch_seconds`. The bound is the priority of all tasks that have been completed or are open.
//
// It is centralised: it sends no messages, and one check is one evaluation of one agent for one task.
#pragma once

#include "solvers/world/solver.h"

namespace muster {

SolverType DeadlineAutoType();

}  // namespace muster
