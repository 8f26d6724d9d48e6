#include "solvers/growth/rules/growth_fit.h"

#include <algorithm>
#include <utility>

#include "solvers/growth/rules/curves.h"

namespace muster {

void FitGrowth(Task& task, double estimated) {
  constexpr double kMemory = 0.8;
  const double exposure = std::exchange(task.exposure, 0);
  // An estimate that stopped at either end of the scale says nothing about the way there.
  if (exposure <= 0 || estimated <= kFinishedCost || estimated >= kLargestCost) return;
  Growth& growth = task.growth;
  const double seen = growth.coefficient * exposure + task.workload - estimated;
  // The exposure was summed along the estimate. The real path started with it and drifted away, about evenly.
  const double expected_shape = ShapeAt(growth, estimated);
  const double drift = expected_shape > 0 ? std::min(ShapeAt(growth, task.workload) / expected_shape, 1e6) : 1;
  const double remembered = kMemory * task.earlier_exposure;
  task.earlier_exposure = remembered + exposure * (1 + drift) / 2;
  growth.coefficient = std::clamp((remembered * growth.coefficient + seen) / task.earlier_exposure, 0.0, kLargestCost);
}

}  // namespace muster
