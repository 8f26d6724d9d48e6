#include <vector>

#include "experiments/bounded/bfms.h"
#include "experiments/capacity/la_dcop.h"
#include "experiments/d_cts.h"
#include "experiments/experiment.h"
#include "experiments/fms/bnb_fms.h"
#include "experiments/growth/growing_tasks.h"

namespace muster {

std::span<const ExperimentType> AllExperiments() {
  static const auto* const experiments = new std::vector<ExperimentType>{
      DCtsExperiment(), BfmsExperiment(), BnbFmsExperiment(), GrowthExperiment(), LaDcopExperiment(),
  };
  return *experiments;
}

}  // namespace muster
