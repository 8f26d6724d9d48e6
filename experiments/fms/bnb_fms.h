// BnB Fast-Max-Sum against FMS, DSA, OPGA and SDPOP, as in the evaluation of Macarthur, Stranders, Ramchurn and
// Jennings (2011). All solve the same problems, and each ratio is taken within a problem.
#pragma once

#include "experiments/experiment.h"

namespace muster {

ExperimentType BnbFmsExperiment();

}  // namespace muster
