#include "solvers/deadline/auto/draft.h"

#include <algorithm>
#include <array>

#include "solvers/base/assert.h"
#include "solvers/deadline/auto/hand_over.h"
#include "solvers/deadline/rules/late_work.h"
#include "solvers/deadline/rules/overrun.h"
#include "solvers/deadline/rules/rates.h"
#include "solvers/deadline/rules/switching.h"
#include "solvers/deadline/rules/worksite.h"

namespace muster::routes {
namespace {

// Stands in for a priority of 0, so that such a task gets an agent that no other task of its tier needs.
constexpr double kLeastPriority = 1e-100;

}  // namespace

void Draft::Restart() {
  ++epoch_;
  edited_.clear();
  strayed_agents_.clear();
  displaced_.clear();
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
  if (entry.epoch == 0 || entry.located != spec.location) {
    job.place = Waypoint::Of(world_.problem().config.metric, entry.located = spec.location);
  }
  entry.epoch = epoch_;
  job.work = world_.Remaining(task);
  job.tier = static_cast<uint8_t>(spec.tier);
  job.priority = spec.priority > 0 ? spec.priority : kLeastPriority;
  job.switching_cost = outlook.completes ? world_.problem().config.solver.switching_cost.value_or(0) : 0;
  job.is_choosy = !spec.demand.skills.empty() || !spec.forbidden.empty();
  job.deadline = static_cast<Time>(CutOff(world_.problem(), task, outlook));
  job.is_fixed = outlook.awaits_report;
  job.service_rate = NAN;
  entry.may_wait = {};
  job.crew.clear();
  job.has_company = false;
  if (!outlook.completes && !outlook.awaits_report) {
    job.has_company = std::ranges::any_of(world_.allocation().crew(task),
                                          [&](AgentIndex agent) { return IsBoundTo(world_, agent, task); });
    return;
  }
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
  const Problem& problem = world_.problem();
  const Agent& spec = problem.agents[agent];
  Route::Start start{.place = Waypoint::Of(problem.config.metric, world_.Position(agent)),
                     .time = now,
                     .traveller = problem.TravellerOf(agent),
                     .work_rate = spec.work_rate,
                     .switch_seconds = SwitchSeconds(problem, agent),
                     .is_available = spec.on_duty && spec.pins.empty()};
  if (spec.shift_end) {
    start.shift_end = static_cast<Time>(*spec.shift_end);
    start.base = Waypoint::Of(problem.config.metric, spec.base);
  }
  std::optional<Seconds> overrun_until;
  if (!stays.empty()) {
    start.current = stays[0].task;
    start.current_arrival = std::max(now, static_cast<Time>(stays[0].start));
    const Outlook outlook = world_.OutlookOf(start.current);
    if (outlook.awaits_report) overrun_until = Overrun::At(problem.now, outlook.end).departure;
    start.is_overrunning = outlook.awaits_report;
    start.is_available &= overrun_until != kNever;
    const bool stays_first = world_.IsLocked(agent) || (job(start.current).is_fixed && start.current_arrival == now);
    start.locked = stays_first && start.is_available ? 1 : 0;
    if (stays_first && !outlook.awaits_report) start.highest_tier = world_.HeldForTier(agent).value_or(kHighestTier);
  }
  Route& route = entry.route;
  route.Reset(start);
  for (const Stay& stay : start.is_available ? stays : stays.first(0)) {
    const Job& known = job(stay.task);
    Stop stop = known.AsStop(stay.task);
    const bool stays_late = known.has_company && IsBoundTo(world_, agent, stay.task);
    if (known.crew.empty() && !stays_late) {
      edited_.insert(agent);
      continue;
    }
    if (known.crew.size() > 1 || known.is_fixed || stays_late) {
      stop.latest = std::max(now, static_cast<Time>(stay.start));
      stop.until = static_cast<Time>(stay.task == start.current ? overrun_until.value_or(stay.end) : stay.end);
      stop.is_punctual = known.crew.size() > 1 && NeedsPunctuality();
    } else {
      stop.service = static_cast<Time>(stay.end) - std::max(now, static_cast<Time>(stay.start));
      stop.latest = LatestEnd(agent, route, stay.task, known) - stop.service;
    }
    route.Insert(route.stops().size(), stop);
  }
  route.Retime();
}

// Where the way home depends on the way there, the route adds it.
Time Draft::FindLatestEnd(AgentIndex agent, TaskIndex task) const {
  const Problem& problem = world_.problem();
  if (!problem.MayServe(agent, task)) return -1;
  const bool is_added = problem.TravellerOf(agent).DependsOnTheWay(jobs_[task].job.place);
  const Seconds leave_by =
      is_added ? problem.agents[agent].shift_end.value_or(kNever) : problem.LeaveBy(agent, task, std::nullopt);
  return static_cast<Time>(std::min(CutOff(world_, task), leave_by));
}

bool Draft::MayWaitForOverrun(AgentIndex agent, TaskIndex task) {
  const bool is_higher = job(task).tier > job(route(agent).start().current).tier;
  std::optional<bool>& known = Loaded(task).may_wait[is_higher ? 1 : 0];
  if (!known) known = HandOverTime(world_, agent, task, world_.now()) > world_.now();
  return *known;
}

Time Draft::FindService(AgentIndex agent, TaskIndex task) {
  Job& known = Loaded(task).job;
  // Under some rates two are slower than one.
  const bool may_be_slowed = known.has_company && world_.problem().config.rates.rule != RateRule::kAdditive;
  const double rate = may_be_slowed ? 0 : CoalitionRate(world_.problem(), task, {&agent, 1});
  known.service = static_cast<Time>(WorkSeconds(known.work, rate));
  known.service_rate = world_.problem().config.rates.rule <= RateRule::kBySize ? route(agent).start().work_rate : NAN;
  return known.service;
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
  if (!route.Retime()) {
    const auto has_to_stay = [&](const Stop& other) {
      return other.is_late && (other.tier >= stop.tier || job(other.task).is_fixed);
    };
    if (std::ranges::any_of(route.stops(), has_to_stay)) {
      route.Erase(position);
      route.Retime();
      return false;
    }
    shortened_.insert(agent);
  }
  EditCrew(stop.task).push_back(agent);
  DropLateStops();
  return true;
}

void Draft::TakeOff(TaskIndex task) {
  for (const AgentIndex agent : job(task).crew) {
    Route& route = Edit(agent);
    MUSTER_ASSERT(!job(task).is_fixed && route.PositionOf(task) < route.stops().size());
    route.Erase(route.PositionOf(task));
    shortened_.insert(agent);
  }
  EditCrew(task).clear();
}

void Draft::Remove(std::span<const TaskIndex> tasks) {
  for (const TaskIndex task : tasks) TakeOff(task);
  DropLateStops();
}

// Taking a stop off a route can make a later one late, since listed times need not keep to the triangle inequality.
void Draft::DropLateStops() {
  while (!shortened_.empty()) {
    Route& route = Edit(TakeLast(shortened_));
    if (route.Retime()) continue;
    const TaskIndex late = std::ranges::find_if(route.stops(), &Stop::is_late)->task;
    if (job(late).is_fixed) {
      is_broken_ = true;
    } else {
      TakeOff(late);
      displaced_.push_back(late);
    }
  }
}

bool Draft::SwapTails(AgentIndex a, AgentIndex b, size_t from_a, size_t from_b) {
  from_a = std::min(from_a, route(a).stops().size());
  from_b = std::min(from_b, route(b).stops().size());
  const auto can_hand_over = [this](AgentIndex giver, size_t from, AgentIndex taker) {
    const auto can_move = [&](const Stop& stop) {
      return stop.until == 0 && stop.tier <= route(taker).start().highest_tier && MayWaitFor(taker, stop.task) &&
             (!job(stop.task).is_choosy || world_.problem().MayServe(taker, stop.task));
    };
    return route(giver).start().is_available && !route(giver).start().has_shift() &&
           std::ranges::all_of(std::span(route(giver).stops()).subspan(from), can_move);
  };
  const bool work_alike = world_.problem().config.rates.rule <= RateRule::kBySize &&
                          route(a).start().work_rate == route(b).start().work_rate &&
                          world_.problem().agents[a].table == world_.problem().agents[b].table;
  if (from_a < route(a).start().locked || from_b < route(b).start().locked) return false;
  if (!work_alike || !can_hand_over(a, from_a, b) || !can_hand_over(b, from_b, a)) return false;
  const auto swap = [&] {
    Edit(a).SwapTails(from_a, Edit(b), from_b);
    const bool is_on_time = Edit(a).Retime();
    return Edit(b).Retime() && is_on_time &&
           (!world_.problem().tiers.in_use() || (route(a).IsInTierOrder() && route(b).IsInTierOrder()));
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

int Draft::CompareHigherTiers() const {
  if (tier_ >= world_.problem().tiers.highest()) return 0;
  struct Change {
    double won = 0;
    double lost = 0;
    Time delay = 0;
  };
  std::array<Change, kHighestTier + 1> changes{};
  for (const TaskIndex task : trial_tasks_) {
    const JobEntry& entry = jobs_[task];
    if (entry.before.empty() == entry.job.crew.empty()) continue;
    Change& change = changes[entry.job.tier];
    (entry.before.empty() ? change.won : change.lost) += entry.job.priority;
  }
  const auto count = [&](const Route& route, bool is_after) {
    const double sign = is_after ? 1 : -1;
    for (const Stop& stop : route.stops()) changes[stop.tier].delay += sign * (stop.arrival - route.start().time);
    if (!route.Switches()) return;
    const Job& left = jobs_[route.start().current].job;
    (is_after ? changes[left.tier].lost : changes[left.tier].won) += left.switching_cost;
    changes[std::max(left.tier, route.stops().empty() ? left.tier : route.stops()[0].tier)].delay +=
        sign * route.start().switch_seconds;
  };
  for (const AgentIndex agent : trial_agents_) {
    count(routes_[agent].before, false);
    count(routes_[agent].route, true);
  }
  for (uint32_t tier = kHighestTier; tier > tier_; --tier) {
    const Change& change = changes[tier];
    if (std::abs(change.won - change.lost) > 1e-12 * change.won) return change.won > change.lost ? 1 : -1;
    if (std::abs(change.delay) > 0.5) return change.delay < 0 ? 1 : -1;
  }
  return 0;
}

double Draft::TrialGain() const {
  double won = 0;
  double lost = 0;
  for (const TaskIndex task : trial_tasks_) {
    const JobEntry& entry = jobs_[task];
    if (entry.job.tier != tier_) continue;
    if (entry.before.empty() != entry.job.crew.empty()) (entry.before.empty() ? won : lost) += entry.job.priority;
  }
  for (const AgentIndex agent : weighs_switching_ ? TrialAgents() : std::span<const AgentIndex>()) {
    const RouteEntry& entry = routes_[agent];
    if (entry.before.Switches() == entry.route.Switches()) continue;
    const Job& left = jobs_[entry.route.start().current].job;
    if (left.tier == tier_) (entry.route.Switches() ? lost : won) += left.switching_cost;
  }
  return std::abs(won - lost) > 1e-12 * won ? won - lost : 0;
}

double Draft::TrialCost(const Weights& weights) const {
  double cost = 0;
  for (const AgentIndex agent : trial_agents_)
    cost += routes_[agent].route.Cost(weights, tier_) - routes_[agent].before.Cost(weights, tier_);
  return cost;
}

void Draft::UndoTrial() {
  for (const AgentIndex agent : trial_agents_) std::swap(routes_[agent].route, routes_[agent].before);
  for (const TaskIndex task : trial_tasks_) jobs_[task].job.crew.swap(jobs_[task].before);
  displaced_.clear();
  BeginTrial();
}

bool Draft::KeepTrial() {
  const double gain = TrialGain();
  const int higher_tiers = CompareHigherTiers();
  MUSTER_ASSERT(higher_tiers >= 0 && !is_broken_);
  const bool is_best = higher_tiers > 0 || gain >= deficit_ * (1 - 1e-9);
  const bool is_record = higher_tiers > 0 || gain > deficit_ * (1 + 1e-9);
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
