// A lower bound on the growth still to come, by relaxation to single-machine scheduling: the least total weighted
// completion time of jobs in chains. It holds for any allocation that finishes the tasks.
//
// Ignore travel, and treat the fleet as one machine that works at the sum of the agents' rates. A task's cost is never
// below x = its present cost - the work done on it, so each second it grows by at least
//
//   m(x) = the minimum of h(y) over all y >= x, where h is its growth curve.
//
// Cut each task's cost into 16 slices, which must be worked off from the top. Each slice is a job, and its weight is
// the amount by which m falls once it is done. Then
//
//   growth >= the minimum over schedules of sum(weight * completion time).
//
// Smith's rule gives that minimum: run the jobs in falling order of weight / size, after merging each slice with any
// later slices of its task that the rule would put before it.
//
// The bound ignores that growth adds to the cost and so causes more growth, and is loose where that matters. Cost: n
// log n for n tasks.
#pragma once

#include <span>

#include "solvers/world/view.h"

namespace muster::growth {

// The bound for these tasks, which need not be all of the problem's.
double LeastGrowthToCome(const WorldView& world, std::span<const TaskIndex> tasks, double fleet_rate);

}  // namespace muster::growth
