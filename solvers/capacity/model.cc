#include "solvers/capacity/model.h"

#include "solvers/capacity/auto/auto.h"
#include "solvers/capacity/dsa.h"
#include "solvers/capacity/greedy.h"
#include "solvers/capacity/la_dcop/la_dcop.h"
#include "solvers/capacity/rules/capacity_rules.h"
#include "solvers/capacity/rules/explainer.h"
#include "solvers/capacity/rules/pin_check.h"
#include "solvers/capacity/rules/tier_check.h"

namespace muster {

ModelType CapacityModel() {
  return {.model = Model::kCapacity,
          .traits = {.has_capacities = true, .has_single_agent_tasks = true},
          .make_rules = &MakeCapacityRules,
          .check_pin = &CheckCapacityPin,
          .make_tier_check = &MakeCapacityTierCheck,
          .explainer = &CapacityExplainer(),
          .solvers = {CapacityAutoType(), LaDcopType(), CapacityDsaType(), CapacityGreedyType()}};
}

}  // namespace muster
