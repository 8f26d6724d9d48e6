#include "solvers/timed/pairs.h"

#include "absl/strings/str_format.h"

namespace muster {

absl::Status CheckPinWithinShift(const PinRequest& pin, Seconds end) {
  if (!pin.agent.shift_end) return absl::OkStatus();
  const Seconds back = end + pin.traveller.Trip(pin.traveller.Reached(pin.position, pin.destination), pin.base);
  if (back <= *pin.agent.shift_end) return absl::OkStatus();
  return absl::FailedPreconditionError(
      absl::StrFormat("could not be done by its shift_end of %d", *pin.agent.shift_end));
}

void JudgeTrip(const WorldView& world, Verdict& verdict) {
  const Problem& problem = world.problem();
  const Seconds trip =
      problem.Travel(verdict.agent, world.Position(verdict.agent), problem.tasks[verdict.task].location);
  verdict.Note(Reason::kBusy, static_cast<bool>(world.allocation().current(verdict.agent)));
  verdict.Note(Reason::kUnreachable, trip == kNever);
  if (trip < kNever) verdict.arrival = problem.now + trip;
}

void JudgeShift(const WorldView& world, Seconds end, Verdict& verdict) {
  verdict.Note(Reason::kShiftEnds,
               end > world.problem().LeaveBy(verdict.agent, verdict.task, world.Position(verdict.agent)));
}

}  // namespace muster
