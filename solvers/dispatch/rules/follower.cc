#include "solvers/dispatch/rules/follower.h"

#include <algorithm>

#include "solvers/dispatch/route/cost.h"
#include "solvers/dispatch/rules/prices.h"
#include "solvers/dispatch/rules/shift.h"

namespace muster::dispatch {
namespace {

Service& EditService(Task& task, const std::string& agent) {
  const auto found = std::ranges::find(task.services, agent, &Service::agent);
  return found != task.services.end() ? *found : task.services.emplace_back(Service{agent});
}

template <typename Visit>
void ForEachLoad(const TaskSpec& task, const Visit& visit) {
  if (task.load > 0) visit("", task.load);
  for (const auto& [name, amount] : task.loads) {
    if (amount > 0) visit(name, amount);
  }
}

}  // namespace

void Follower::Spend(AgentIndex index, Seconds driving, Seconds working) {
  state_.history.banked += CostOfEffort(index, driving, working);
  problem_.agents.Edit(index).shift.busy_seconds += driving + working;
}

double Follower::CostOfEffort(AgentIndex index, Seconds driving, Seconds working) const {
  const Agent& agent = problem_.agents[index];
  const Prices prices(agent.costs, problem_.config.costs);
  return prices.travel * static_cast<double>(driving) +
         BalanceCost(prices.balance, agent.shift.busy_seconds, driving + working);
}

double Follower::UnpaidCost(AgentIndex agent) const {
  return problem_.agents[agent].shift.set_out_at ? CostOfEffort(agent, Locate(state_, agent).driven, 0) : 0;
}

void Follower::SetOut(AgentIndex index) {
  const ShiftProgress& shift = problem_.agents[index].shift;
  if (!shift.set_out_at) problem_.agents.Edit(index).shift.set_out_at = shift.departs_at;
}

void Follower::Anchor(AgentIndex index) {
  if (problem_.agents[index].shift.departs_at >= problem_.now) return;
  const auto [position, driven] = Locate(state_, index);
  if (NextStop(state_, index) != nullptr && BegunStay(state_, index) == nullptr) SetOut(index);
  Agent& agent = problem_.agents.Edit(index);
  // The way home is free for an agent that has never been sent out.
  if (agent.shift.set_out_at) Spend(index, driven, 0);
  agent.location = position;
  agent.located_at = agent.shift.departs_at = problem_.now;
}

bool Follower::IsOverdue(AgentIndex agent) const {
  const std::span<const Stay> stays = state_.allocation.stays(agent);
  return !stays.empty() && BegunStay(state_, agent) == nullptr && stays[0].task && stays[0].start <= problem_.now &&
         problem_.EndsByReport(stays[0].task) && problem_.agents[agent].arrival_is_estimated;
}

bool Follower::IsToLoad(AgentIndex agent, const Stay& stay) const {
  if (!stay.task) return false;
  const Task& task = problem_.tasks[stay.task];
  bool has_load = false;
  ForEachLoad(task, [&has_load](const std::string& /*name*/, double /*amount*/) { has_load = true; });
  return has_load && !task.has_drop_off() && ServiceOf(task, problem_.agents[agent].id) == nullptr;
}

// From its base it may be able to serve what it could not before: listed trips need not keep to the triangle
// inequality, and the way there is no part of a duty that has not begun.
Seconds Follower::Homecoming(AgentIndex index) const {
  const Agent& agent = problem_.agents[index];
  if ((agent.table == nullptr && !agent.max_duty) || agent.unavailable) return kNever;
  const Seconds trip = problem_.Travel(index, agent.location, agent.base);
  const bool is_away = trip > 0 || (agent.location && agent.base && agent.location->behind != agent.base->behind);
  const Seconds time = agent.shift.departs_at + std::max<Seconds>(1, trip);
  return is_away && trip < kNever && time > problem_.now ? time : kNever;
}

Seconds Follower::NextStep(AgentIndex index) const {
  constexpr Seconds kOverdueReview = 60;
  const std::span<const Stay> stays = state_.allocation.stays(index);
  if (stays.empty()) return Homecoming(index);
  const ShiftProgress& shift = problem_.agents[index].shift;
  Seconds next = shift.has_begun ? stays[0].end : IsOverdue(index) ? problem_.now + kOverdueReview : stays[0].start;
  if (!shift.set_out_at) {
    if (NextStop(state_, index) != nullptr && !shift.has_begun) next = std::min(next, shift.departs_at + 1);
  } else if (std::ranges::any_of(stays, [&](const Stay& stay) { return IsToLoad(index, stay); })) {
    next = problem_.now;
  }
  return std::max(next, problem_.now + 1);
}

void Follower::Follow(AgentIndex index, std::vector<TaskIndex>& changed) {
  while (!state_.allocation.stays(index).empty()) {
    const Stay stay = state_.allocation.stays(index)[0];
    if (BegunStay(state_, index) != nullptr) {
      if (stay.end > problem_.now) break;
      if (stay.task) changed.push_back(stay.task);
      if (AwaitsReport(problem_, stay)) break;
      End(index, stay.end);
    } else {
      if (stay.start > problem_.now || IsOverdue(index)) break;
      if (stay.task) changed.push_back(stay.task);
      stay.task ? Begin(index) : BeginBreak(index);
    }
  }
  Anchor(index);
  if (!problem_.agents[index].shift.set_out_at) return;
  for (const Stay& stay : PlannedStays(state_, index)) {
    if (!IsToLoad(index, stay)) continue;
    problem_.tasks.Edit(stay.task).services.push_back({problem_.agents[index].id, stay.role.number});
    changed.push_back(stay.task);
  }
}

void Follower::BeginBreak(AgentIndex index) {
  // Alarms stop the clock at its start, or for one that was due at once, a second later.
  const Seconds now = std::exchange(problem_.now, std::min(problem_.now, state_.allocation.stays(index)[0].start));
  Anchor(index);
  problem_.now = now;
  Agent& agent = problem_.agents.Edit(index);
  const std::vector<BreakRule> sorted = SortedBreaks(agent);
  SetTakenBreaks(agent.shift, sorted, TakenBreaks(agent.shift, sorted) + 1);
  agent.shift.has_begun = true;
}

void Follower::Begin(AgentIndex index) {
  const Stay stay = state_.allocation.stays(index)[0];
  Agent& agent = problem_.agents.Edit(index);
  Task& task = problem_.tasks.Edit(stay.task);
  const std::optional<Location>& site = LocationOf(task, stay.role);
  const Seconds trip = problem_.Travel(index, agent.location, site);
  SetOut(index);
  Spend(index, trip == kNever ? 0 : trip, stay.end - stay.start);
  if (site) agent.location = site;
  agent.shift.has_begun = true;
  if (!std::exchange(agent.shift.has_served, true)) state_.history.banked += day_.vehicles[VehicleOf(index)].use_cost;
  if (const auto fixed = std::ranges::find(agent.first_stops, task.id); fixed != agent.first_stops.end())
    agent.first_stops.erase(fixed);
  if (!stay.visit().IsWork()) return;
  state_.history.banked += StartCost(day_.request(stay.task).time_costs, stay.start);
  task.first_arrival = std::min(task.first_arrival.value_or(kNever), stay.start - stay.delays.waited);
  EditService(task, agent.id) = {agent.id, stay.role.number, Service::Phase::kWorking, stay.start, stay.end};
  NoteLoads(index, task);
}

// A delivery has been on board all along, so it adds to every earlier peak.
void Follower::NoteLoads(AgentIndex index, const Task& task) {
  Agent& agent = problem_.agents.Edit(index);
  if (!task.has_drop_off()) {
    ForEachLoad(task, [&agent](const std::string& name, double amount) { agent.shift.peak_loads[name] += amount; });
    return;
  }
  NamedNumbers carried;
  for (const Stay& stay : state_.allocation.stays(index)) {
    if (stay.role.kind != VisitKind::kDropOff || ServiceOf(problem_.tasks[stay.task], agent.id) == nullptr) continue;
    ForEachLoad(problem_.tasks[stay.task],
                [&carried](const std::string& name, double amount) { carried[name] += amount; });
  }
  for (const auto& [name, amount] : carried)
    agent.shift.peak_loads[name] = std::max(agent.shift.peak_loads[name], amount);
}

void Follower::End(AgentIndex index, Seconds time) {
  const Stay stay = state_.allocation.stays(index)[0];
  Agent& agent = problem_.agents.Edit(index);
  Assignment done{.agent = agent.id, .start = stay.start, .end = time, .role = stay.role, .delays = stay.delays};
  if (stay.task) {
    Task& task = problem_.tasks.Edit(stay.task);
    Service& service = EditService(task, agent.id);
    service.phase = stay.visit().IsWork() && task.has_drop_off() ? Service::Phase::kCarrying : Service::Phase::kDone;
    if (stay.visit().IsWork()) service.end = time;
    done.task = task.id;
  }
  std::vector<Assignment>& past = state_.history.stays;
  if (!past.empty() && past.back().agent == done.agent && past.back().start == done.start &&
      past.back().end == done.end)
    done.order = past.back().order + 1;
  past.push_back(std::move(done));
  state_.allocation.FinishFirst(index);
  agent.shift.has_begun = false;
  agent.shift.departs_at = time;
  if (!stay.task) return;
  const Stay* const next = NextStop(state_, index);
  agent.arrival_is_estimated =
      next == nullptr || !IsAt(problem_, index, agent.location, LocationOf(problem_.tasks[next->task], next->role));
}

void Follower::Finish(AgentIndex index, TaskIndex task) {
  Anchor(index);
  const std::span<const Stay> stays = state_.allocation.stays(index);
  if (stays.empty() || stays[0].task != task || stays[0].start > problem_.now) return;
  if (BegunStay(state_, index) == nullptr) Begin(index);
  End(index, problem_.now);
}

void Follower::Abandon(AgentIndex index, std::span<const TaskIndex> tasks) {
  Agent& agent = problem_.agents.Edit(index);
  for (const TaskIndex left : tasks) {
    if (ServiceOf(problem_.tasks[left], agent.id) == nullptr) continue;
    Task& task = problem_.tasks.Edit(left);
    if (ServiceOf(task, agent.id)->phase == Service::Phase::kCarrying && task.CrewSize() == 1)
      SetDown(task, agent.location);
    std::erase_if(task.services, [&agent](const Service& service) { return service.agent == agent.id; });
  }
  agent.shift.has_begun = false;
  agent.shift.turned_out_at.reset();
  state_.allocation.Set(index, {});
}

// The pick-up is now where the load is, at any time. Without coordinates, that is the nearer end of the trip.
void Follower::SetDown(Task& task, const std::optional<Location>& position) const {
  task.windows.clear();
  task.start_bounds = {};
  if (!position) return;
  const Landmark behind = position->behind;
  const Landmark ahead = position->ahead;
  const Landmark nearer = behind.place == 0 || (ahead.place != 0 && ahead.seconds < behind.seconds) ? ahead : behind;
  const bool is_named = nearer.place != 0 && (nearer.seconds == 0 || !position->has_coordinates());
  task.place = is_named ? problem_.travel.place(nearer.place).id : "";
  task.location = is_named ? problem_.travel.Resolve(std::nullopt, task.place) : Location{position->x, position->y};
}

}  // namespace muster::dispatch
