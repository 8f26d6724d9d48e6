#include "solvers/problem/problem.h"

#include <algorithm>

namespace muster {

bool HasSkills(const AgentSpec& agent, const TaskSpec& task) {
  return std::ranges::all_of(task.demand.skills, [&agent](const SkillNeed& need) {
    if (need.count > 0) return true;
    const auto skill = agent.skills.find(need.name);
    return skill != agent.skills.end() && skill->second >= need.min_level;
  });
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
  if (!who.pins.empty() && config.model != Model::kCapacity) {
    return who.pins[0] == task ? Bar::kNone : Bar::kPinnedElsewhere;
  }
  return what.tier < who.lowest_tier ? Bar::kHigherTier : Bar::kNone;
}

Seconds Problem::Travel(AgentIndex agent, const std::optional<Location>& from,
                        const std::optional<Location>& to) const {
  const Agent& traveller = agents[agent];
  if (traveller.table != nullptr && from && to) {
    if (const std::optional<Seconds> listed = traveller.table->Trip(*from, to->behind.place)) return *listed;
  }
  return TripSeconds(config.metric, from, to, traveller.speed);
}

Seconds Problem::Trip(AgentIndex agent, const std::optional<Location>& from, TaskIndex task) const {
  if (!MayServe(agent, task)) return kNever;
  const Seconds trip = Travel(agent, from, tasks[task].location);
  if (!agents[agent].shift_end) return trip;
  // A task with a deadline may need no work.
  const Seconds least_stay = config.model == Model::kGrowth ? 1 : 0;
  return now + trip + least_stay > LeaveBy(agent, task) ? kNever : trip;
}

Seconds Problem::LeaveBy(AgentIndex agent, TaskIndex task) const {
  const Agent& worker = agents[agent];
  return worker.shift_end ? *worker.shift_end - Travel(agent, tasks[task].location, worker.base) : kNever;
}

}  // namespace muster
