// A lower bound on the growth that is still to come, for any allocation that finishes the tasks.
//
// Forget travel, and let the whole fleet be one machine. A task's cost is never below what it is now less the work done
// on it, so its growth each second is at least the least height of its curve from there up. Cut the cost into slices:
// each slice is a job, and its weight is what that least height drops by once the slice has been worked off. The growth
// is then at least the jobs' weighted finishing times, whose sum is least in the order of weight over size, once each
// slice has been joined with those under it that would otherwise overtake it.
//
// It leaves out the growth of growth, so it is loose where that matters. Cost: n log n for n tasks.
#pragma once

#include <span>

#include "solvers/world/view.h"

namespace muster::growth {

// Of these tasks, which need not be all.
double LeastGrowthToCome(const WorldView& world, std::span<const TaskIndex> tasks, double fleet_rate);

}  // namespace muster::growth
