#include "solvers/coalition/rules/pin_check.h"

#include "solvers/problem/demand.h"
#include "solvers/untimed/pairs.h"

namespace muster {

absl::Status CheckCoalitionPin(const PinRequest& pin) {
  return CheckPinAsCandidate(pin, pin.task.demand.value ? MaxTeam(pin.task.demand) : pin.task.pinned.size());
}

}  // namespace muster
