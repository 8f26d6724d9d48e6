// Figures 1 to 3 of Scerri, Farinelli, Okamoto and Tambe (2005). Within a run, every solver gets the same agents and
// tasks, and each ratio is taken within a run.
#pragma once

#include <span>

#include "experiments/experiment.h"

namespace muster {

ExperimentType LaDcopExperiment();

namespace capacity {

// Pearson's, of two lists of one length. Not a number if either is constant.
double Correlation(std::span<const double> a, std::span<const double> b);

}  // namespace capacity
}  // namespace muster
