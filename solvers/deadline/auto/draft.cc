#include "solvers/deadline/auto/draft.h"

#include <algorithm>

#include "solvers/deadline/rules/rates.h"
#include "solvers/deadline/rules/worksite.h"

namespace muster::routes {

void Draft::Restart() {
  ++epoch_;
  edited_.clear();
  strayed_agents_.clear();
  deficit_ = 0;
  BeginTrial();
  // With room for every slot, loading one entry moves no other.
  routes_[AgentIndex(world_.problem().agents.slots())];
  jobs_[TaskIndex(world_.problem().tasks.slots())];
}

void Draft::Load(TaskIndex task, JobEntry& entry) {
  const Task& spec = world_.problem().tasks[task];
  const Outlook outlook = world_.OutlookOf(task);
  Job& job = entry.job;
  if (entry.epoch == 0 || entry.located != spec.location) job.place = space_.PointOf(entry.located = spec.location);
  entry.epoch = epoch_;
  job.work = world_.Remaining(task);
  job.landmark = spec.location ? spec.location->behind.place : 0;
  job.priority = world_.problem().WeightedPriority(task);
  job.switching_cost = outlook.completes ? world_.problem().SwitchingCost(task) : 0;
  job.is_choosy = !spec.demand.skills.empty() || !spec.forbidden.empty();
  job.deadline = static_cast<Time>(spec.deadline);
  job.is_fixed = outlook.awaits_report;
  entry.service_rate = NAN;
  job.crew.clear();
  if (!outlook.completes) return;
  for (const AgentIndex agent : world_.allocation().crew(task)) {
    job.is_fixed |= !spec.pins.empty() || (world_.allocation().current(agent) == task && world_.IsLocked(agent));
    job.crew.push_back(agent);
  }
  std::ranges::sort(job.crew, {}, [this](AgentIndex agent) { return world_.problem().agents[agent].key; });
}

void Draft::Load(AgentIndex agent, RouteEntry& entry) {
  entry.epoch = epoch_;
  const std::span<const Stay> stays = world_.allocation().stays(agent);
  const auto now = static_cast<Time>(world_.now());
  const Agent& spec = world_.problem().agents[agent];
  const std::optional<Location> position = world_.Position(agent);
  Route::Start start{.place = space_.PointOf(position),
                     .time = now,
                     .pace = 1 / spec.speed,
                     .work_rate = spec.work_rate,
                     .is_available = spec.on_duty && spec.pins.empty(),
                     .has_shift = spec.shift_end.has_value(),
                     .table = spec.table,
                     .location = position.value_or(Location())};
  if (!stays.empty()) {
    start.current = stays[0].task;
    start.current_arrival = std::max(now, static_cast<Time>(stays[0].start));
    start.is_available &= !world_.OutlookOf(start.current).awaits_report;
    start.locked = job(start.current).is_fixed && start.is_available && start.current_arrival == now ? 1 : 0;
  }
  Route& route = entry.route;
  route.Reset(start);
  for (const Stay& stay : start.is_available ? stays : stays.first(0)) {
    const Job& known = job(stay.task);
    Stop stop{.task = stay.task, .landmark = known.landmark, .place = known.place};
    if (known.crew.empty()) {
      edited_.insert(agent);
      continue;
    }
    if (known.crew.size() > 1 || known.is_fixed) {
      stop.latest = std::max(now, static_cast<Time>(stay.start));
      stop.until = static_cast<Time>(stay.end);
    } else {
      stop.service = static_cast<Time>(stay.end) - std::max(now, static_cast<Time>(stay.start));
      stop.latest = LatestEnd(agent, stay.task) - stop.service;
    }
    route.Insert(route.stops().size(), stop);
  }
  route.Retime(space_);
}

Time Draft::FindLatestEnd(AgentIndex agent, TaskIndex task) const {
  const Problem& problem = world_.problem();
  if (!problem.MayServe(agent, task)) return -1;
  return static_cast<Time>(std::min(problem.tasks[task].deadline, problem.LeaveBy(agent, task)));
}

Time Draft::FindService(AgentIndex agent, TaskIndex task) {
  JobEntry& entry = Loaded(task);
  // Nobody is alone beside a pinned agent, and under some rates two are slower than one.
  const bool has_company =
      !world_.problem().tasks[task].pins.empty() && world_.problem().config.rates.rule != RateRule::kAdditive;
  const double rate = has_company ? 0 : CoalitionRate(world_.problem(), task, {&agent, 1});
  entry.service = static_cast<Time>(WorkSeconds(entry.job.work, rate));
  entry.service_rate = world_.problem().config.rates.rule <= RateRule::kBySize ? route(agent).start().work_rate : NAN;
  return entry.service;
}

Route& Draft::Edit(AgentIndex agent) {
  RouteEntry& entry = Loaded(agent);
  if (trial_agents_.insert(agent)) entry.before = entry.route;
  edited_.insert(agent);
  return entry.route;
}

Crew& Draft::EditCrew(TaskIndex task) {
  JobEntry& entry = Loaded(task);
  if (trial_tasks_.insert(task)) entry.before = entry.job.crew;
  return entry.job.crew;
}

bool Draft::Add(AgentIndex agent, size_t position, const Stop& stop) {
  Route& route = Edit(agent);
  route.Insert(position, stop);
  if (!route.Retime(space_)) {
    route.Erase(position);
    route.Retime(space_);
    return false;
  }
  EditCrew(stop.task).push_back(agent);
  return true;
}

void Draft::TakeOff(TaskIndex task) {
  for (const AgentIndex agent : job(task).crew) {
    Route& route = Edit(agent);
    route.Erase(route.PositionOf(task));
    shortened_.insert(agent);
  }
  EditCrew(task).clear();
}

void Draft::Remove(std::span<const TaskIndex> tasks) {
  for (const TaskIndex task : tasks) TakeOff(task);
  while (!shortened_.empty()) {
    const AgentIndex agent = TakeLast(shortened_);
    Route& route = Edit(agent);
    if (route.Retime(space_) || route.start().table == nullptr) continue;
    const auto late = std::ranges::find_if(route.stops(), [](const Stop& stop) { return stop.arrival > stop.latest; });
    if (job(late->task).is_fixed) {
      is_broken_ = true;
    } else {
      TakeOff(late->task);
    }
  }
}

bool Draft::SwapTails(AgentIndex a, AgentIndex b, size_t from_a, size_t from_b) {
  from_a = std::min(from_a, route(a).stops().size());
  from_b = std::min(from_b, route(b).stops().size());
  const auto is_free = [this](AgentIndex agent, size_t from) {
    const auto is_alone = [this](const Stop& stop) { return stop.until == 0 && !job(stop.task).is_choosy; };
    return route(agent).start().is_available && !route(agent).start().has_shift &&
           std::ranges::all_of(std::span(route(agent).stops()).subspan(from), is_alone);
  };
  const bool work_alike = world_.problem().config.rates.rule <= RateRule::kBySize &&
                          route(a).start().work_rate == route(b).start().work_rate &&
                          route(a).start().table == route(b).start().table;
  if (!work_alike || !is_free(a, from_a) || !is_free(b, from_b)) return false;
  const auto swap = [&] {
    Edit(a).SwapTails(from_a, Edit(b), from_b);
    const bool is_on_time = Edit(a).Retime(space_);
    return Edit(b).Retime(space_) && is_on_time;
  };
  if (!swap()) {
    swap();
    return false;
  }
  for (const Stop& stop : std::span(route(a).stops()).subspan(from_a)) EditCrew(stop.task)[0] = a;
  for (const Stop& stop : std::span(route(b).stops()).subspan(from_b)) EditCrew(stop.task)[0] = b;
  return true;
}

void Draft::BeginTrial() {
  trial_agents_.clear();
  trial_tasks_.clear();
  is_broken_ = false;
}

double Draft::TrialGain() const {
  double won = 0;
  double lost = 0;
  for (const TaskIndex task : trial_tasks_) {
    const JobEntry& entry = jobs_[task];
    if (entry.before.empty() != entry.job.crew.empty()) (entry.before.empty() ? won : lost) += entry.job.priority;
  }
  for (const AgentIndex agent : weighs_switching_ ? TrialAgents() : std::span<const AgentIndex>()) {
    const RouteEntry& entry = routes_[agent];
    if (entry.before.Switches() == entry.route.Switches()) continue;
    (entry.route.Switches() ? lost : won) += jobs_[entry.route.start().current].job.switching_cost;
  }
  return std::abs(won - lost) > 1e-12 * won ? won - lost : 0;
}

double Draft::TrialCost(const Weights& weights) const {
  double cost = 0;
  for (const AgentIndex agent : trial_agents_)
    cost += routes_[agent].route.Cost(weights) - routes_[agent].before.Cost(weights);
  return cost;
}

void Draft::UndoTrial() {
  for (const AgentIndex agent : trial_agents_) std::swap(routes_[agent].route, routes_[agent].before);
  for (const TaskIndex task : trial_tasks_) jobs_[task].job.crew.swap(jobs_[task].before);
  BeginTrial();
}

bool Draft::KeepTrial() {
  const double gain = TrialGain();
  const bool is_best = gain >= deficit_ * (1 - 1e-9);
  const bool is_record = gain > deficit_ * (1 + 1e-9);
  deficit_ = is_best ? 0 : deficit_ - gain;
  if (is_best) strayed_agents_.clear();
  for (const AgentIndex agent : trial_agents_) {
    if (!is_best && strayed_agents_.insert(agent)) std::swap(routes_[agent].best, routes_[agent].before);
  }
  BeginTrial();
  return is_record;
}

void Draft::Propose(Proposal& proposal) {
  for (const AgentIndex agent : strayed_agents_) std::swap(routes_[agent].route, routes_[agent].best);
  for (const AgentIndex agent : edited_) {
    tasks_.clear();
    for (const Stop& stop : routes_[agent].route.stops()) tasks_.push_back(stop.task);
    if (!std::ranges::equal(tasks_, world_.allocation().stays(agent), {}, {}, &Stay::task))
      proposal.Assign(agent, tasks_);
  }
}

}  // namespace muster::routes
