// Learns a task's growth coefficient from the costs that the caller reports.
//
// Between two reports the cost grows by the coefficient times the sum of the curve's shape over those seconds, which we
// call the exposure. A report shows what the growth really was. The new coefficient is the growth seen over the
// exposure had, with each earlier report counting a fifth less than the one after it, so that it follows a fire that
// changes.
#pragma once

#include "solvers/problem/problem.h"

namespace muster {

// Call when `task.workload` has just been reported, where `estimated` was expected.
void FitGrowth(Task& task, double estimated);

}  // namespace muster
