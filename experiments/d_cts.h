// D-CTS against DSA-SDP, as in Section 5 of Capezzuto, Tarapore and Ramchurn (2021). Both solve the same problems, and
// each difference or ratio is taken within a problem.
#pragma once

#include "experiments/experiment.h"

namespace muster {

ExperimentType DCtsExperiment();

}  // namespace muster
