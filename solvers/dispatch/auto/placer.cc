#include "solvers/dispatch/auto/placer.h"

#include <algorithm>
#include <bit>

namespace muster::dispatch {
namespace {

constexpr ptrdiff_t kSmallPlan = 40;  // Stops and vehicles. Then it is cheaper to look everywhere.
constexpr size_t kNearStops = 48;
constexpr size_t kNearRoutes = 8;
constexpr size_t kNearRoutesOfPairs = 4;  // For each stop of a job with a drop-off.

}  // namespace

bool Placer::Place(TaskIndex task, Scope scope) {
  if (day_.request(task).predecessors.empty()) return PlaceJobs(task, scope);
  // A depth-first walk, which gives up at the first predecessor that finds no place.
  path_.assign(1, task);
  while (!path_.empty()) {
    const std::vector<Link>& links = day_.request(path_.back()).predecessors;
    const auto missing = std::ranges::find_if(links, [this](const Link& link) { return !plan_.IsServed(link.other); });
    if (missing != links.end()) {
      path_.push_back(missing->other);
      continue;
    }
    if (!PlaceJobs(path_.back(), scope)) return false;
    if (!plan_.IsServed(path_.back())) break;
    path_.pop_back();
  }
  return true;
}

bool Placer::PlaceJobs(TaskIndex task, Scope scope) {
  const Request& request = day_.request(task);
  // One that others need may be worth more than its own price: the caller judges the plan as a whole.
  const bool has_price = request.drop && !request.began && request.successors.empty();
  double allowance = has_price ? *request.drop * day_.tier_weights[request.tier] * generosity_ : HUGE_VAL;
  if (request.jobs.size() == 1) {
    return plan_.VehicleOf(day_.jobs[request.jobs[0]]) != kNone ||
           PlaceJob(request.jobs[0], scope, allowance) != Result::kBroken;
  }
  open_jobs_.clear();
  std::ranges::copy_if(request.jobs, std::back_inserter(open_jobs_),
                       [this](JobId job) { return plan_.VehicleOf(day_.jobs[job]) == kNone; });
  inserter_.OrderCrew(open_jobs_);
  // A place that can be filled only by delaying a higher tier stays empty, so that the others can be filled.
  const bool judges_each = !request.together && !request.drop && request.tier < day_.top_tier;
  for (const JobId job : open_jobs_) {
    const Score before = judges_each ? plan_.Change() : Score();
    const Result result = PlaceJob(job, scope, allowance);
    if (result == Result::kBroken) return false;
    if (result == Result::kPlaced && judges_each && !(plan_.Change() - before).IsGain()) {
      plan_.Remove(job);
      if (plan_.Update()) return false;
    }
    if (result == Result::kNoPlace && request.together) break;
  }
  if (!plan_.IsOrphan(task)) return true;
  RemoveAll(task);
  return !plan_.Update();
}

Placer::Result Placer::PlaceJob(JobId id, Scope scope, double& allowance) {
  constexpr size_t kMaxTries = 4;
  constexpr double kOwnTierLimit = 5e4;  // Half the step between two tiers' weights.
  const Job& job = day_.jobs[id];
  const VehicleId wished = job.claim != Claim::kFree ? job.claimed_by : day_.request(job.task).preferred;
  // Ties between routes, and some limits in combination, show only when the insertion is made.
  for (failed_.clear(); failed_.size() < kMaxTries;) {
    const auto start = [&](double limit) {
      inserter_.Start(id, limit);
      for (const Insertion& insertion : failed_) inserter_.Exclude(insertion);
    };
    if (wished != kNone) {
      // A preference is no reason to delay a higher tier.
      const bool may_yield = job.claim == Claim::kFree && day_.request(job.task).tier < day_.top_tier;
      start(may_yield ? day_.tier_weights[day_.request(job.task).tier] * kOwnTierLimit : HUGE_VAL);
      inserter_.TryRoute(wished);
    }
    if (wished == kNone || (!inserter_.best() && job.claim == Claim::kFree)) {
      start(allowance);
      Look(job, scope);
    }
    const Insertion best = inserter_.best();
    if (!best) break;
    plan_.Insert(best);
    if (!plan_.Update()) {
      allowance -= best.cost;
      return Result::kPlaced;
    }
    failed_.push_back(best);
    plan_.Remove(id);
    if (plan_.Update()) return Result::kBroken;
  }
  return Result::kNoPlace;
}

void Placer::Look(const Job& job, Scope scope) {
  if (scope == Scope::kChosen) {
    for (const VehicleId vehicle : chosen_) inserter_.TryRoute(vehicle);
    return;
  }
  if (scope == Scope::kAll || day_.visit_stops + std::ssize(day_.vehicles) <= kSmallPlan) return LookEverywhere(job);
  LookNear(job);
  if (scope == Scope::kWide && !inserter_.best() && !day_.request(job.task).drop) LookEverywhere(job);
}

void Placer::LookNear(const Job& job) {
  const std::span<const Neighbour> neighbours = guides_.neighbours.Of(job.first_stop());
  if (job.drop_offs.empty()) {
    inserter_.TryBeside(neighbours.first(std::min(neighbours.size(), kNearStops)));
  } else {
    inserter_.TryRoutesOf(neighbours, kNearRoutesOfPairs);
    for (const StopId stop : job.drop_offs) inserter_.TryRoutesOf(guides_.neighbours.Of(stop), kNearRoutesOfPairs);
  }
  for (const VehicleId vehicle : plan_.touched_vehicles()) inserter_.TryEnds(vehicle);
  if (!inserter_.best() && !day_.request(job.task).drop) inserter_.TryRoutesOf(neighbours, kNearRoutes);
  for (const uint32_t type : guides_.fleet.TypesNear(job.first_stop())) {
    if (guides_.fleet.MayBeat(type, job, inserter_.best().cost)) inserter_.TryEnds(guides_.fleet.Spare(type, plan_));
  }
  // A vehicle is added only where the routes that pass close by have no cheaper room anywhere.
  if (inserter_.best() && plan_.route(inserter_.best().vehicle).empty()) inserter_.TryRoutesOf(neighbours, kNearRoutes);
}

void Placer::LookEverywhere(const Job& job) {
  constexpr int kMaxScannedStops = 3000;
  const auto vehicles = static_cast<VehicleId>(day_.vehicles.size());
  if (day_.visit_stops > kMaxScannedStops) {
    inserter_.TryRoutesOf(guides_.neighbours.Of(job.first_stop()), Neighbours::kMaxCount);
    for (const uint32_t type : guides_.fleet.TypesNear(job.first_stop()))
      inserter_.TryEnds(guides_.fleet.Spare(type, plan_));
    // Where waiting costs, a vehicle from further off may be the best.
    const bool is_urgent = day_.stops[job.first_stop()].has_time_costs;
    for (VehicleId vehicle = 0; vehicle < vehicles && is_urgent; ++vehicle) inserter_.TryEnds(vehicle);
    if (inserter_.best()) return;
  }
  for (VehicleId vehicle = 0; vehicle < vehicles; ++vehicle) inserter_.TryRoute(vehicle);
}

void Placer::Remove(JobId job) {
  const TaskIndex task = day_.jobs[job].task;
  day_.request(task).together ? RemoveAll(task) : plan_.Remove(job);
}

void Placer::RemoveAll(TaskIndex task) {
  for (const JobId job : day_.request(task).jobs) {
    if (plan_.VehicleOf(day_.jobs[job]) != kNone) plan_.Remove(job);
  }
}

bool Placer::RemoveOrphans() {
  if (day_.tied_stops == 0) return true;
  bool has_removed = false;
  path_.assign(plan_.touched_tasks().begin(), plan_.touched_tasks().end());
  while (!path_.empty()) {
    const TaskIndex task = path_.back();
    path_.pop_back();
    if (plan_.IsOrphan(task)) {
      RemoveAll(task);
      has_removed = true;
    }
    if (plan_.IsServed(task)) continue;
    for (const Link& link : day_.request(task).successors) {
      if (plan_.PlannedJobs(link.other) > 0) path_.push_back(link.other);
    }
  }
  return !has_removed || !plan_.Update();
}

}  // namespace muster::dispatch
