// Table 1 of Parker, Farinelli and Gini, and beyond it a scenario with travel, fires that appear and agents that leave.
// All the solvers run the same problems, and each ratio is taken within a problem.
#pragma once

#include "experiments/experiment.h"

namespace muster {

ExperimentType GrowthExperiment();

}  // namespace muster
