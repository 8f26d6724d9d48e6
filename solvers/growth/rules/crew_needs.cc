#include "solvers/growth/rules/crew_needs.h"

#include <algorithm>
#include <cmath>
#include <span>
#include <tuple>

namespace muster::growth {

bool CrewNeeds::HasUseFor(TaskIndex task, AgentIndex agent, const std::optional<Location>& position) {
  const bool is_member = state_.allocation.current(agent) == task;
  const Seconds trip = is_member ? 0 : state_.problem.Trip(agent, position, task);
  if (trip >= kNever) return false;
  // Nothing waits behind the lowest tier.
  if (state_.problem.tasks[task].tier <= state_.problem.tiers.lowest()) return true;
  if (known_.insert(task)) Assess(task);
  return is_member ? is_needed_[agent] != 0 : state_.problem.now + trip + 1 < finishes_[task];
}

void CrewNeeds::Assess(TaskIndex task) {
  const Problem& problem = state_.problem;
  const auto arrival = [this](AgentIndex agent) { return state_.allocation.stays(agent)[0].start; };
  crew_.assign(state_.allocation.crew(task).begin(), state_.allocation.crew(task).end());
  const Seconds finish = finishes_[task] = Finish(task, crew_.size());
  const auto may_go = [&](AgentIndex agent) {
    return problem.agents[agent].pins.empty() && arrival(agent) >= std::max(problem.now, finish - 1);
  };
  std::ranges::sort(crew_, {}, [&](AgentIndex agent) {
    return std::tuple(may_go(agent), arrival(agent), problem.agents[agent].key);
  });
  // Bisects for the fewest that finish as soon.
  size_t needed = crew_.size() - std::ranges::count_if(crew_, may_go);
  for (size_t enough = crew_.size(); needed < enough;) {
    const size_t middle = (needed + enough) / 2;
    if (Finish(task, middle) <= finish) {
      enough = middle;
    } else {
      needed = middle + 1;
    }
  }
  for (size_t i = 0; i < crew_.size(); ++i) is_needed_[crew_[i]] = i < needed ? 1 : 0;
}

Seconds CrewNeeds::Finish(TaskIndex task, size_t count) {
  const Problem& problem = state_.problem;
  shifts_.clear();
  for (const AgentIndex agent : std::span(crew_).first(count)) {
    const Seconds start = std::max(problem.now, state_.allocation.stays(agent)[0].start);
    const Seconds leave = problem.LeaveBy(agent, task);
    if (start >= leave) continue;
    const double rate = problem.agents[agent].work_rate;
    shifts_.push_back({static_cast<double>(start - problem.now), rate});
    if (leave < kNever) shifts_.push_back({static_cast<double>(leave - problem.now), -rate});
  }
  if (shifts_.empty()) return kNever;
  const Course course = Foresee(problem.tasks[task].growth, problem.tasks[task].workload, shifts_);
  if (!course.finished()) return kNever;
  return SecondsOrNever(static_cast<double>(problem.now) + std::ceil(course.seconds - 1e-9));
}

}  // namespace muster::growth
