#include "solvers/untimed/pairs.h"

#include <algorithm>

#include "absl/strings/str_format.h"
#include "solvers/base/status.h"
#include "solvers/problem/candidates.h"
#include "solvers/problem/demand.h"
#include "solvers/untimed/candidate_finder.h"

namespace muster {

absl::Status CheckPinAsCandidate(const PinRequest& pin, size_t places) {
  const TaskSpec& task = pin.task;
  if (task.demand.value) MUSTER_RETURN_IF_ERROR(pin.CheckReach());
  if (task.pinned.size() > places) {
    return absl::FailedPreconditionError(absl::StrFormat("is one too many: the task takes at most %d", places));
  }
  if (!task.demand.value) {
    const bool is_listed = std::ranges::count(task.candidates, pin.agent.id, &CandidateSpec::agent) > 0;
    return is_listed ? absl::OkStatus() : absl::FailedPreconditionError("is not among the task's candidates");
  }
  if (!Qualify(task.demand, pin.agent))
    return absl::FailedPreconditionError("has none of the skills that the team needs");
  const double distance =
      pin.position && pin.destination ? Distance(pin.problem.config.metric, *pin.position, *pin.destination) : 0;
  if (distance <= RangeOfPin(pin.problem.config, task.demand)) return absl::OkStatus();
  return absl::FailedPreconditionError(
      absl::StrFormat("is %g away, beyond the task's range of %g", distance, *task.demand.range));
}

std::optional<Edge> JudgeOffer(const WorldView& world, Verdict& verdict) {
  const Problem& problem = world.problem();
  const Agent& agent = problem.agents[verdict.agent];
  const Task& task = problem.tasks[verdict.task];
  const Edge* standing = FindOffer(task, verdict.agent);
  if (!task.demand.value) {
    verdict.Note(Reason::kNotCandidate, standing == nullptr);
    if (standing == nullptr) return std::nullopt;
    verdict.value = standing->value;
    return *standing;
  }
  const Seconds trip = problem.Travel(verdict.agent, agent.location, task.location);
  const double distance =
      agent.location && task.location ? Distance(problem.config.metric, *agent.location, *task.location) : 0;
  verdict.Note(Reason::kNoSkill, !Qualify(task.demand, agent));
  verdict.Note(Reason::kUnreachable, trip == kNever);
  verdict.Note(Reason::kOutOfRange, distance > task.demand.range.value_or(distance));
  // A shortlist is extended when that is of use, unless the caller has set its length.
  verdict.Note(Reason::kNotCandidate,
               verdict.obstacles == 0 && standing == nullptr && task.demand.max_candidates && agent.pins.empty());
  if (trip < kNever) verdict.arrival = problem.now + trip;
  const Edge offer = DerivedOffer(problem, verdict.agent, verdict.task, trip < kNever ? trip : 0);
  verdict.value = offer.value;
  return offer;
}

}  // namespace muster
