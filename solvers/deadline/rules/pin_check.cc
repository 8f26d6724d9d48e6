#include "solvers/deadline/rules/pin_check.h"

#include <algorithm>

#include "absl/strings/str_format.h"
#include "solvers/base/status.h"
#include "solvers/deadline/rules/worksite.h"
#include "solvers/timed/pairs.h"

namespace muster {

absl::Status CheckDeadlinePin(const PinRequest& pin) {
  MUSTER_RETURN_IF_ERROR(pin.CheckReach());
  const TaskSpec& task = pin.task;
  const Seconds arrival = pin.problem.now + pin.Trip();
  if (arrival > task.deadline - (task.workload > kWorkTolerance ? 1 : 0)) {
    return absl::FailedPreconditionError(
        absl::StrFormat("would arrive at %d, too late for the deadline of %d", arrival, task.deadline));
  }
  return CheckPinWithinShift(pin, std::min(task.deadline, arrival + WorkSeconds(task.workload, pin.agent.work_rate)));
}

}  // namespace muster
