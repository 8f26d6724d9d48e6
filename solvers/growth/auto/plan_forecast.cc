// What follows from a plan. plan.cc has its lists.
#include <algorithm>
#include <cmath>
#include <functional>

#include "solvers/growth/auto/plan.h"

namespace muster::growth {
namespace {

// A trial that has taken this much is given up, so that none holds the solver for long.
constexpr uint64_t kMaxTrialWork = 100'000;
// Of equal plans the one that ends sooner wins: each second that a task is open costs this share of an agent's work.
constexpr double kTimeWeight = 1e-5;
// Of work, for switching costs: tasks that do not grow are no reason to turn round either.
constexpr double kLeastWorth = 0.01;

}  // namespace

const Plan::AgentSnapshot& Plan::SnapshotOf(AgentIndex agent) {
  AgentSnapshot& traveller = snapshots_[agent];
  if (traveller.epoch == epoch_) return traveller;
  const Agent& spec = world_.problem().agents[agent];
  traveller = {epoch_, spec.work_rate, world_.Position(agent), world_.allocation().current(agent)};
  if (traveller.current) {
    traveller.arrival = static_cast<double>(std::max(world_.now(), world_.allocation().stays(agent)[0].start));
  }
  return traveller;
}

double Plan::Arrival(AgentIndex agent, VisitIndex after, TaskIndex task) {
  const AgentSnapshot& traveller = SnapshotOf(agent);
  ++checks_;
  const bool has_worked = after && visits_[after].after.has_worked;
  if (!has_worked && task == traveller.current) return traveller.arrival;
  const Problem& problem = world_.problem();
  const Seconds trip = problem.Trip(agent, has_worked ? visits_[after].after.place : traveller.position, task);
  if (trip == kNever) return kForever;
  return std::max(now(), has_worked ? visits_[after].after.time : now()) + static_cast<double>(trip);
}

double Plan::Leave(const PlannedVisit& visit) {
  if (!world_.problem().agents[visit.agent].shift_end) return visit.leave;
  const bool has_worked = visit.earlier && visits_[visit.earlier].after.has_worked;
  const std::optional<Location>& from =
      has_worked ? visits_[visit.earlier].after.place : SnapshotOf(visit.agent).position;
  return std::min(visit.leave, static_cast<double>(world_.problem().LeaveBy(visit.agent, visit.task, from)));
}

void Plan::Foresee(TaskIndex task) {
  shifts_.clear();
  arrivals_.clear();
  for (VisitIndex visit = forecasts_[task].first; visit; visit = visits_[visit].next_mate) {
    const PlannedVisit& stop = visits_[visit];
    const double arrival = arrivals_.emplace_back(Arrival(stop.agent, stop.earlier, task));
    const double leave = Leave(stop);
    if (arrival >= leave) continue;
    const double rate = SnapshotOf(stop.agent).rate;
    shifts_.push_back({arrival - now(), rate});
    if (leave < kForever) shifts_.push_back({leave - now(), -rate});
  }
  const Task& spec = world_.problem().tasks[task];
  const Course course = growth::Foresee(spec.growth, spec.workload, shifts_);
  work_ += 1 + course.work + arrivals_.size();

  const bool lost = !course.finished();
  // A finish at no time at all makes every visit too late.
  const double finish = lost ? -kForever : now() + std::ceil(course.seconds - 1e-9);
  const double worth = course.growth > 0 ? course.growth / (course.growth + spec.workload) : 0;
  const double extras = UpdateTeam(task, finish, std::max(worth, kLeastWorth));
  TaskForecast& forecast = forecasts_.Edit(task);
  const double cost = lost ? 0 : course.growth + extras;
  change_ = change_ + Score{(lost ? 1 : 0) - (forecast.lost ? 1 : 0), cost - forecast.cost};
  if (forecast.epoch != epoch_) stale_.push_back(task);
  forecast = {forecast.first, forecast.team_size, forecast.rank, lost, finish, lost ? 0 : course.growth, cost, epoch_};
}

// Returns the costs besides growth.
double Plan::UpdateTeam(TaskIndex task, double finish, double worth) {
  const std::optional<Location>& location = world_.problem().tasks[task].location;
  double extras = 0;
  double greatest_rate = 0;
  size_t place = 0;
  for (VisitIndex visit = forecasts_[task].first; visit; visit = visits_[visit].next_mate) {
    const PlannedVisit& stop = visits_[visit];
    const AgentSnapshot& traveller = SnapshotOf(stop.agent);
    Whereabouts after = stop.earlier ? visits_[stop.earlier].after : Whereabouts();
    const double end = std::min(Leave(stop), finish);
    const double arrival = arrivals_[place++];
    const bool works = arrival < end;
    if (works) {
      if (after.has_worked ? after.left_early : traveller.current && traveller.current != task) {
        const double trip = arrival - (after.has_worked ? std::max(now(), after.time) : now());
        extras +=
            world_.problem().SwitchingCost(task) + reluctance_ * traveller.rate * (kSwitchingSeconds + worth * trip);
      }
      greatest_rate = std::max(greatest_rate, traveller.rate);
      const std::optional<Location>& from = after.has_worked ? after.place : traveller.position;
      after = {true, end < finish, end, world_.problem().TravellerOf(stop.agent).Reached(from, location)};
    }
    if (works == stop.works && after == stop.after) continue;
    PlannedVisit& edited = visits_.Edit(visit);
    edited.works = works;
    edited.after = after;
    InvalidateNext(visit);
  }
  return extras + kTimeWeight * greatest_rate * std::max(0.0, finish - now());
}

bool Plan::SettleOne() {
  for (const TaskIndex task : unsorted_) {
    heap_.push_back(Key(task));
    std::ranges::push_heap(heap_, std::greater());
  }
  unsorted_.clear();
  if (heap_.empty()) return false;
  std::ranges::pop_heap(heap_, std::greater());
  const TaskIndex task = heap_.back().second;
  heap_.pop_back();
  if (invalid_.contains(task)) {  // Or else it has been closed.
    invalid_.erase(task);
    Foresee(task);
  }
  return true;
}

std::optional<Score> Plan::Try(absl::FunctionRef<bool()> edit) {
  const uint64_t limit = ++work_ + kMaxTrialWork;
  while (work_ < limit) {
    before_trial_ = Here();
    change_ = {};
    stale_.clear();
    const bool edited = edit();
    while (edited && work_ < limit && SettleOne()) continue;
    if (edited && work_ < limit && stale_.empty()) return change_;
    Reject();
    if (!edited) break;
    for (const TaskIndex task : stale_) Invalidate(task);
    while (SettleOne()) continue;
    if (before_trial_ == committed_) Commit();
  }
  before_trial_ = Here();
  return std::nullopt;
}

}  // namespace muster::growth
