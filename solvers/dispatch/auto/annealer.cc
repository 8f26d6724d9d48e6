#include "solvers/dispatch/auto/annealer.h"

#include <algorithm>
#include <cmath>

namespace muster::dispatch {
namespace {

// The first temperature and the last, in the costs of a typical trip.
constexpr double kHottest = 1.3;
constexpr double kColdest = 0.06;

}  // namespace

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
    const Route& route = plan_.route(place.vehicle);
    // A detour also delays the stops after it.
    const double delayed = std::max(1.0, static_cast<double>(route.size()) / 2);
    const double rate = day_.vehicles[place.vehicle].travel_cost +
                        delayed * (time.wait + (time.target < kNoLimit ? kLateShare * time.late : 0));
    costs += rate * static_cast<double>(route.driving) / static_cast<double>(route.size() + 1);
    routes += 1 / static_cast<double>(route.size());
    ++planned;
  }
  if (planned == 0) return;
  leg_cost_ = std::max(costs / planned, 1e-3);
  rebuilder_.set_route_size(planned / routes);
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
      const double hottest = std::max(kColdest, run_.heat * kHottest);
      temperature_ = leg_cost_ * hottest * std::pow(kColdest / hottest, progress);
      // A route of optional tasks pays only once it is long. So at first their prices are marked up, and routes form.
      markup_ = 1 + run_.heat * std::max(0.0, 1 - 2 * progress);
      rebuilder_.set_markup(markup_);
    }
    ++step_;
    const uint64_t checks = Step();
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

// Where exchanges are dear, as with ties between routes, there are fewer: they get a fixed share of the checks.
uint64_t Annealer::Step() {
  constexpr int kMaxExchanges = 4;
  constexpr double kExchangeShare = 0.1;
  const double allowance = DrawAllowance();
  plan_.Begin();
  rebuilder_.Step(DrawSeed(), allowance) ? Judge(allowance) : plan_.RollBack();
  uint64_t checks = rebuilder_.TakeChecks() + plan_.TakeChecks() + guides_.neighbours.TakeChecks();
  exchange_credit_ = std::min(0.0, exchange_credit_) + kExchangeShare * static_cast<double>(checks);
  for (int i = 0; i < kMaxExchanges && exchange_credit_ > 0; ++i) {
    const double limit = DrawAllowance();
    const StopId seed = run_.seeds[random_.Below(run_.seeds.size())];
    plan_.Begin();
    if (random_.Chance(0.5) ? exchanges_.SwapTails(seed, limit) : exchanges_.SwapSegments(seed, limit)) Judge(limit);
    const uint64_t spent = exchanges_.TakeChecks() + plan_.TakeChecks();
    exchange_credit_ -= static_cast<double>(spent);
    checks += spent;
  }
  return checks;
}

void Annealer::Judge(double allowance) {
  const Score change = guides_.orders.ChangeOf(plan_);
  Score felt = change;
  if (markup_ > 1) felt.cost[0] += (markup_ - 1) * (plan_.Change().cost[0] - plan_.RouteCostChange());
  if (!felt.IsBelow(allowance)) return plan_.RollBack();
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
