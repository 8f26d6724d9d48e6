// How the cost of a growing task changes. The model and the solvers both count with these.
#pragma once

#include "solvers/problem/specs.h"

namespace muster {

// No cost rises above this, so nothing overflows.
inline constexpr double kLargestCost = 1e15;
// A cost this low is finished.
inline constexpr double kFinishedCost = 1e-9;

// h(cost): what the cost rises by in the next second, before any work. Finite, and never past kLargestCost.
double GrowthAt(const Growth& growth, double cost);

// The same with a coefficient of 1.
double ShapeAt(const Growth& growth, double cost);

// The most growth at any cost up to this one. Only a work rate above it can finish the task.
double PeakGrowth(const Growth& growth, double cost);

}  // namespace muster
