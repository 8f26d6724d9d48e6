#include "solvers/world/pin_check.h"

#include <algorithm>

#include "absl/strings/str_format.h"
#include "solvers/deadline/rules/worksite.h"
#include "solvers/problem/demand.h"

namespace muster {
namespace {

absl::Status CheckTeamPin(const Problem& problem, const TravelDraft& travel, const AgentSpec& agent,
                          const TaskSpec& task) {
  const size_t places = problem.config.model == Model::kCapacity ? 1
                        : task.demand.value                      ? MaxTeam(task.demand)
                                                                 : task.pinned.size();
  if (task.pinned.size() > places) {
    return absl::FailedPreconditionError(absl::StrFormat("is one too many: the task takes at most %d", places));
  }
  if (!task.demand.value) {
    const bool is_listed = std::ranges::count(task.candidates, agent.id, &CandidateSpec::agent) > 0;
    return is_listed ? absl::OkStatus() : absl::FailedPreconditionError("is not among the task's candidates");
  }
  if (!Qualify(task.demand, agent)) return absl::FailedPreconditionError("has none of the skills that the team needs");
  const std::optional<Location> from = travel.Locate({agent.location, agent.place});
  const std::optional<Location> to = travel.Locate({task.location, task.place});
  const double distance = from && to ? Distance(problem.config.metric, *from, *to) : 0;
  if (distance <= task.demand.range.value_or(distance)) return absl::OkStatus();
  return absl::FailedPreconditionError(
      absl::StrFormat("is %g away, beyond the task's range of %g", distance, *task.demand.range));
}

absl::Status CheckTimedPin(const Problem& problem, const TravelDraft& travel, const AgentSpec& agent,
                           const TaskSpec& task, Seconds arrival) {
  Seconds end = arrival + 1;
  if (problem.config.model == Model::kDeadline) {
    const Seconds last = task.deadline - (task.workload > kWorkTolerance ? 1 : 0);
    if (arrival > last) {
      return absl::FailedPreconditionError(
          absl::StrFormat("would arrive at %d, too late for the deadline of %d", arrival, task.deadline));
    }
    end = std::min(task.deadline, arrival + WorkSeconds(task.workload, agent.work_rate));
  }
  if (!agent.shift_end) return absl::OkStatus();
  const Seconds back = end + travel.Travel(agent, {task.location, task.place}, {agent.base, agent.base_place});
  if (back <= *agent.shift_end) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrFormat("could not be done by its shift_end of %d", *agent.shift_end));
}

}  // namespace

absl::Status CheckPin(const Problem& problem, const TravelDraft& travel, const AgentSpec& agent, Seconds heard_at,
                      const TaskSpec& task) {
  if (problem.now >= EndOfDuty(agent, heard_at)) {
    return absl::FailedPreconditionError("is off duty: unavailable, past its shift_end, or not heard from");
  }
  if (!HasSkills(agent, task)) return absl::FailedPreconditionError("lacks a skill that the task needs");
  const bool is_timed = IsTimed(problem.config.model);
  const Seconds trip = travel.Travel(agent, {agent.location, agent.place}, {task.location, task.place});
  if (trip == kNever && (is_timed || task.demand.value)) return absl::FailedPreconditionError("cannot reach the task");
  return is_timed ? CheckTimedPin(problem, travel, agent, task, problem.now + trip)
                  : CheckTeamPin(problem, travel, agent, task);
}

double LoadOn(const std::string& agent, const TaskSpec& task) {
  const auto listed = std::ranges::find(task.candidates, agent, &CandidateSpec::agent);
  return listed != task.candidates.end() ? listed->load : task.demand.load.value_or(1);
}

}  // namespace muster
