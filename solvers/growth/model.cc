#include "solvers/growth/model.h"

#include "solvers/growth/auto/auto.h"
#include "solvers/growth/paper/binary_max_sum.h"
#include "solvers/growth/paper/rt_lff.h"
#include "solvers/growth/paper/simple_rules.h"
#include "solvers/growth/rules/explainer.h"
#include "solvers/growth/rules/growth_rules.h"
#include "solvers/growth/rules/pin_check.h"

namespace muster {

ModelType GrowthModel() {
  return {.model = Model::kGrowth,
          .traits = {.is_timed = true, .weighs_tiers = false, .is_open_ended = true, .least_stay = 1},
          .make_rules = &MakeGrowthRules,
          .check_pin = &CheckGrowthPin,
          .explainer = &GrowthExplainer(),
          .solvers = {GrowthAutoType(), BinaryMaxSumType(), RtLffType(), UniformType(), AllOnOneType()}};
}

}  // namespace muster
