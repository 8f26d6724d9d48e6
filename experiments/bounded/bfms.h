// Bounded Fast-Max-Sum against Bounded Max-Sum, as in Section 6 of Macarthur, Farinelli, Ramchurn and Jennings (2010):
// small graphs that grow, and a flood. A third part, which the paper lacks, changes large random and scale-free graphs.
// All solvers get the same changes, and each saving or ratio is taken within one change.
#pragma once

#include "experiments/experiment.h"

namespace muster {

ExperimentType BfmsExperiment();

}  // namespace muster
