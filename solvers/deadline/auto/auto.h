// `auto` for the deadline model: plans a route for each agent, and forms a coalition where no agent can do a task
// alone.
//
// A change is repaired by putting the tasks that it left unplanned into the cheapest gaps of routes nearby, which is
// published at once. Improvement then searches around what changed (search.h), in two phases:
// - where tasks are left out, packing shortens routes so that more fit. What it does is published only if it gains;
// - polishing then brings arrivals forward, at no loss of priority.
// Each changed task buys `effort` steps, and each repair a few times that; a gain buys as many again as have been
// taken, up to four times in all.
//
// Work that has begun is not taken away while its task can be completed, and turning an agent round costs
// `switch_seconds`. The bound is the priority of all tasks that have been completed or are open.
//
// It is centralised: it sends no messages, and its NCCCs are its checks.
#pragma once

#include "solvers/world/solver.h"

namespace muster {

SolverType DeadlineAutoType();

}  // namespace muster
