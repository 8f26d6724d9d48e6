#include "solvers/growth/rules/pin_check.h"

#include "solvers/base/status.h"
#include "solvers/timed/pairs.h"

namespace muster {

absl::Status CheckGrowthPin(const PinRequest& pin) {
  MUSTER_RETURN_IF_ERROR(pin.CheckReach());
  return CheckPinWithinShift(pin, pin.problem.now + pin.Trip() + pin.problem.traits.least_stay);
}

}  // namespace muster
