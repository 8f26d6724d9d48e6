#include "solvers/growth/auto/dispatcher.h"

#include <algorithm>
#include <bit>

namespace muster::growth {

void Dispatcher::Forget(AgentIndex agent) {
  spare_.erase(agent);
  SetAlarm(agent, kNever);
}

void Dispatcher::SetLost(TaskIndex task, bool lost) {
  if (!lost) return lost_.Erase(task);
  lost_.Put(task, world_.problem().tasks[task].location);
  for (const AgentIndex agent : spare_) plan_.touched_agents().insert(agent);
  spare_.clear();
}

void Dispatcher::Prepare(AgentIndex agent, Random& random) {
  for (VisitIndex visit = plan_.route(agent).first; visit; plan_.Spend(1)) {
    const VisitIndex later = plan_[visit].later;
    if (!plan_[visit].works) plan_.Prune(visit);
    visit = later;
  }
  Forget(agent);
  const TaskIndex current = world_.allocation().current(agent);
  TaskIndex task = current;
  if (const VisitIndex first = plan_.route(agent).first) {
    SetAlarm(agent, AlarmFor(plan_[first]));
    // A forecast from before the agent moved may be wrong about that, if it can hardly move.
    if (plan_.Arrival(agent, {}, plan_[first].task) < kForever) task = plan_[first].task;
  } else if (!current || !lost_.all().contains(current)) {
    const TaskIndex lost = NearestLost(agent, random);
    if (!lost) spare_.insert(agent);
    task = lost ? lost : current;
  }
  if (task != current) orders_.emplace_back(agent, task);
}

void Dispatcher::Send(Proposal& proposal) {
  for (const auto& [agent, task] : orders_) proposal.Assign(agent, task);
  orders_.clear();
}

void Dispatcher::Recall() {
  for (const auto& [agent, task] : orders_) plan_.touched_agents().insert(agent);
  orders_.clear();
}

AgentIndex Dispatcher::TakeAlarm() {
  if (NextAlarm() > world_.now()) return {};
  const AgentIndex agent = alarms_.begin()->second;
  SetAlarm(agent, kNever);
  return agent;
}

Seconds Dispatcher::AlarmFor(const PlannedVisit& visit) const {
  constexpr Seconds kLongStay = 256;
  const Seconds end = SecondsOrNever(std::min(visit.leave, plan_.forecast(visit.task).finish));
  const Seconds left = end - world_.now();
  if (left < kLongStay) return std::max(end, world_.now() + 1);
  // On a round time, so that the alarms of a team come together.
  const auto unit = static_cast<Seconds>(std::bit_floor(static_cast<uint64_t>(left / 4)));
  return (world_.now() + left / 2) / unit * unit + unit;
}

void Dispatcher::SetAlarm(AgentIndex agent, Seconds time) {
  alarms_.erase({alarm_of_[agent], agent});
  alarm_of_[agent] = time;
  if (time < kNever) alarms_.insert({time, agent});
}

TaskIndex Dispatcher::NearestLost(AgentIndex agent, Random& random) {
  if (!any_lost()) return {};
  const std::optional<Location> position = world_.Position(agent);
  found_.clear();
  plan_.Spend(lost_.Gather(position, 1, random, found_));
  const auto trip = [&](TaskIndex task) { return world_.problem().Trip(agent, position, task); };
  TaskIndex nearest = *std::ranges::min_element(found_, {}, trip);
  if (trip(nearest) == kNever) {
    nearest = *std::ranges::min_element(lost_.all(), {}, trip);
    plan_.Spend(lost_.all().size());
  }
  return trip(nearest) < kNever ? nearest : TaskIndex();
}

}  // namespace muster::growth
