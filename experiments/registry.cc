#include <vector>

#include "experiments/experiment.h"

namespace muster {

// Each is in the file of its experiment's name.
ExperimentType DCtsExperiment();

std::span<const ExperimentType> AllExperiments() {
  static const auto* const experiments = new std::vector<ExperimentType>{
      DCtsExperiment(),
  };
  return *experiments;
}

}  // namespace muster
