#include "solvers/problem/problem.h"

#include <algorithm>

namespace muster {

bool HasSkills(const AgentSpec& agent, const TaskSpec& task) { return HasSkills(agent, task.demand.skills); }

bool HasSkills(const AgentSpec& agent, std::span<const SkillNeed> skills) {
  return std::ranges::all_of(skills, [&agent](const SkillNeed& need) {
    if (need.count > 0) return true;
    const auto skill = agent.skills.find(need.name);
    return skill != agent.skills.end() && skill->second >= need.min_level;
  });
}

const std::optional<Location>& LocationOf(const TaskSpec& task, VisitRole role) {
  const bool is_drop_off = role.kind == VisitKind::kDropOff && role.location < task.drop_off.locations.size();
  return is_drop_off ? task.drop_off.locations[role.location].location : task.location;
}

Seconds ClosingTime(std::span<const Window> windows) {
  return windows.empty() ? kNoDeadline : std::ranges::max(windows, {}, &Window::latest).latest;
}

Seconds EndOfDuty(const AgentSpec& agent, Seconds heard_at) {
  if (agent.unavailable) return 0;
  return std::min(agent.shift_end.value_or(kNever), agent.max_silence ? heard_at + *agent.max_silence : kNever);
}

Bar Problem::BarOf(AgentIndex agent, TaskIndex task) const {
  const Agent& who = agents[agent];
  const Task& what = tasks[task];
  if (!who.on_duty) return Bar::kOffDuty;
  if (std::ranges::binary_search(what.forbidden, who.id)) return Bar::kForbidden;
  if (!HasSkills(who, what)) return Bar::kNoSkill;
  if (!who.pins.empty() && !traits.TakesSeveralPins()) {
    return who.pins[0] == task ? Bar::kNone : Bar::kPinnedElsewhere;
  }
  return what.tier < who.lowest_tier || what.tier > who.highest_tier ? Bar::kOtherTier : Bar::kNone;
}

Seconds Problem::Trip(AgentIndex agent, const std::optional<Location>& from, TaskIndex task) const {
  if (!MayServe(agent, task)) return kNever;
  const Seconds trip = Travel(agent, from, tasks[task].location);
  if (!agents[agent].shift_end) return trip;
  return now + trip + traits.least_stay > LeaveBy(agent, task, from) ? kNever : trip;
}

Seconds Problem::LeaveBy(AgentIndex agent, TaskIndex task, const std::optional<Location>& from) const {
  const Agent& worker = agents[agent];
  if (!worker.shift_end) return kNever;
  return *worker.shift_end - Travel(agent, TravellerOf(agent).Reached(from, tasks[task].location), worker.base);
}

// The time to cross the arrival radius. The lower limit serves vehicles on a plane, which has no radius by default.
double Problem::NoiseSeconds(AgentIndex agent) const {
  constexpr double kMinSeconds = 3;
  constexpr double kMaxSeconds = 120;
  const double speed = agents[agent].speed;
  return speed > 0 ? std::clamp(config.ArrivalRadius() / speed, kMinSeconds, kMaxSeconds) : kMinSeconds;
}

}  // namespace muster
