#include "solvers/dispatch/model.h"

#include "solvers/dispatch/auto/auto.h"
#include "solvers/dispatch/nearest.h"
#include "solvers/dispatch/rules/dispatch_rules.h"
#include "solvers/dispatch/rules/explainer.h"
#include "solvers/dispatch/rules/pin_check.h"

namespace muster {

ModelType DispatchModel() {
  return {.model = Model::kDispatch,
          .traits = {.is_timed = true, .has_routes = true, .has_schedules = true},
          .make_rules = &dispatch::MakeDispatchRules,
          .check_pin = &dispatch::CheckDispatchPin,
          .explainer = &dispatch::DispatchExplainer(),
          .solvers = {dispatch::AutoType(), dispatch::NearestType()}};
}

}  // namespace muster
