#include "solvers/capacity/rules/pin_check.h"

#include <algorithm>

#include "absl/strings/str_format.h"
#include "solvers/base/status.h"
#include "solvers/untimed/load.h"
#include "solvers/untimed/pairs.h"

namespace muster {
namespace {

double LoadOn(const std::string& agent, const TaskSpec& task) {
  const auto listed = std::ranges::find(task.candidates, agent, &CandidateSpec::agent);
  return listed != task.candidates.end() ? listed->load : task.demand.load.value_or(1);
}

}  // namespace

absl::Status CheckCapacityPin(const PinRequest& pin) {
  MUSTER_RETURN_IF_ERROR(CheckPinAsCandidate(pin, 1));
  double load = LoadOn(pin.agent.id, pin.task);
  for (const TaskSpec* other : pin.other_pins) load += LoadOn(pin.agent.id, *other);
  if (LoadFits(load, pin.agent.capacity)) return absl::OkStatus();
  return absl::FailedPreconditionError(
      absl::StrFormat("would carry a pinned load of %g, above its capacity of %g", load, pin.agent.capacity));
}

}  // namespace muster
