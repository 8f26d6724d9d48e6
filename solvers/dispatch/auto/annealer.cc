#include "solvers/dispatch/auto/annealer.h"

#include <algorithm>
#include <cmath>

#include "solvers/dispatch/auto/tuning.h"

namespace muster::dispatch {

void Annealer::Start(const Plan& standing, Run run) {
  plan_.CopyFrom(standing);
  run_ = std::move(run);
  step_ = 0;
  first_share_.reset();
  excess_ = {};
  has_improved_ = false;
  since_best_.clear();
  changed_.clear();
  Measure();
}

// Looks at the seeds: at what their trips cost, how long their routes are, and which have no vehicle.
void Annealer::Measure() {
  constexpr double kLateShare = 0.3;  // Roughly, of the stops with a target.
  double costs = 0;
  double routes = 0;
  double planned = 0;
  unplaced_.clear();
  for (const StopId stop : run_.seeds) {
    const Request& request = day_.RequestOf(stop);
    const Plan::Place place = plan_.place(stop);
    if (place.vehicle == kNone) {
      const Job& job = day_.jobs[day_.stops[stop].job];
      if (!request.drop && stop == job.first_stop() && plan_.VehicleOf(job) == kNone)
        unplaced_.push_back(day_.stops[stop].job);
      continue;
    }
    const TimeCosts& time = request.time_costs;
    const double rate =
        day_.vehicles[place.vehicle].travel_cost + time.wait + (time.target < kNoLimit ? kLateShare * time.late : 0);
    const Route& route = plan_.route(place.vehicle);
    costs += rate * static_cast<double>(route.driving) / static_cast<double>(route.size() + 1);
    routes += 1 / static_cast<double>(route.size());
    ++planned;
  }
  if (planned == 0) return;
  leg_cost_ = std::max(costs / planned, 1e-3);
  moves_.set_route_size(planned / routes);
}

bool Annealer::Work(Budget& budget, bool is_paced) {
  constexpr int64_t kStepsPerTemperature = 32;
  constexpr int64_t kMeasurements = 8;
  while (step_ < run_.steps) {
    if (step_ % kStepsPerTemperature == 0) {
      double progress = static_cast<double>(step_) / static_cast<double>(run_.steps);
      if (const std::optional<double> share = is_paced ? budget.ShareUsed() : std::nullopt) {
        if (!first_share_) first_share_ = share;
        progress = std::max(progress, (*share - *first_share_) / std::max(1e-9, 1 - *first_share_));
        if (progress >= 1) return true;
      }
      if (step_ > 0 &&
          step_ % (kMeasurements * kStepsPerTemperature * (1 + std::ssize(run_.seeds) / kStepsPerTemperature)) == 0)
        Measure();
      const double hottest = std::max(TUNED(kCold), run_.heat * TUNED(kHot));
      temperature_ = leg_cost_ * hottest * std::pow(TUNED(kCold) / hottest, progress);
    }
    ++step_;
    Step();
    const uint64_t checks = moves_.TakeChecks() + guides_.neighbours.TakeChecks();
    checks_ += checks;
    budget.Spend(checks / 2 + 10);
    if (budget.Exhausted()) break;
  }
  return step_ >= run_.steps;
}

StopId Annealer::DrawSeed() {
  constexpr double kUnplacedShare = 0.3;
  while (!unplaced_.empty() && random_.Chance(kUnplacedShare)) {
    JobId& job = unplaced_[random_.Below(unplaced_.size())];
    if (plan_.VehicleOf(day_.jobs[job]) == kNone) return day_.jobs[job].first_stop();
    job = unplaced_.back();
    unplaced_.pop_back();
  }
  return run_.seeds[random_.Below(run_.seeds.size())];
}

void Annealer::Step() {
  const double allowance = -temperature_ * std::log(1 - random_.Uniform());
  const StopId seed = DrawSeed();
  plan_.Begin();
  const bool is_made =
      random_.Chance(TUNED(kTails)) ? moves_.SwapTails(seed, allowance) : moves_.RuinAndRecreate(seed, allowance);
  const Score change = is_made ? guides_.orders.ChangeOf(plan_) : Score();
  if (!is_made || !change.IsBelow(allowance)) return plan_.RollBack();
  for (const VehicleId vehicle : plan_.touched_vehicles()) since_best_.insert(AgentOf(vehicle));
  if (!unplaced_.empty()) NoteUnplaced();
  excess_ += change;
  if (excess_.IsGain()) KeepBest();
}

// A step may have served one required job at the price of another.
void Annealer::NoteUnplaced() {
  for (const TaskIndex task : plan_.touched_tasks()) {
    if (day_.request(task).drop) continue;
    for (const JobId job : day_.request(task).jobs) {
      if (plan_.VehicleOf(day_.jobs[job]) == kNone && std::ranges::count(unplaced_, job) == 0) unplaced_.push_back(job);
    }
  }
}

void Annealer::KeepBest() {
  excess_ = {};
  has_improved_ = true;
  for (const AgentIndex agent : since_best_) {
    changed_.insert(agent);
    std::vector<StopId>& stops = best_routes_[agent];
    stops.clear();
    for (const Slot& slot : plan_.route(VehicleOf(agent)).visits()) stops.push_back(slot.stop);
  }
  since_best_.clear();
}

}  // namespace muster::dispatch
