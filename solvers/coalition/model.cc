#include "solvers/coalition/model.h"

#include "solvers/coalition/auto/auto.h"
#include "solvers/coalition/bounded/types.h"
#include "solvers/coalition/dsa/dsa.h"
#include "solvers/coalition/fms/fms.h"
#include "solvers/coalition/rules/coalition_rules.h"
#include "solvers/coalition/rules/explainer.h"
#include "solvers/coalition/rules/pin_check.h"
#include "solvers/coalition/rules/tier_check.h"
#include "solvers/coalition/sdpop/sdpop.h"

namespace muster {

ModelType CoalitionModel() {
  return {.model = Model::kCoalition,
          .traits = {},
          .make_rules = &MakeCoalitionRules,
          .check_pin = &CheckCoalitionPin,
          .make_tier_check = &MakeCoalitionTierCheck,
          .explainer = &CoalitionExplainer(),
          .solvers = {CoalitionAutoType(), BnbFmsType(), FmsType(), CoalitionDsaType(), OpgaType(), SdpopType(),
                      BmsType(), BfmsType(), GreedyBfmsType()}};
}

}  // namespace muster
