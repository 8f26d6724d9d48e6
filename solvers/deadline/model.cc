#include "solvers/deadline/model.h"

#include "solvers/deadline/auto/auto.h"
#include "solvers/deadline/d_cts.h"
#include "solvers/deadline/dsa_sdp.h"
#include "solvers/deadline/nearest.h"
#include "solvers/deadline/rules/deadline_rules.h"
#include "solvers/deadline/rules/explainer.h"
#include "solvers/deadline/rules/pin_check.h"
#include "solvers/deadline/rules/tier_check.h"

namespace muster {

ModelType DeadlineModel() {
  return {.model = Model::kDeadline,
          .traits = {.is_timed = true, .has_routes = true},
          .make_rules = &MakeDeadlineRules,
          .check_pin = &CheckDeadlinePin,
          .make_tier_check = &MakeDeadlineTierCheck,
          .explainer = &DeadlineExplainer(),
          .solvers = {DeadlineAutoType(), DCtsType(), DsaSdpType(), NearestType()}};
}

}  // namespace muster
