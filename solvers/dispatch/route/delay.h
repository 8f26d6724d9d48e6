#pragma once

#include <vector>

#include "solvers/dispatch/route/plan.h"

namespace muster::dispatch {

// Estimates what a new stop adds to the time costs of a plan: its own, and those of the stops that it delays, along its
// route and through ties along others. It leaves out breaks and max_duty. Without them it is exact, if trips keep to
// the triangle inequality. Not thread-safe.
class DelayEstimator {
 public:
  explicit DelayEstimator(const Plan& plan) : day_(plan.day()), plan_(plan) {}

  // The stop's cost if it starts at `start`, weighted by tier.
  double CostOf(StopId stop, Seconds start) const {
    if (!day_.stops[stop].has_time_costs) return 0;
    const Request& request = day_.RequestOf(stop);
    return day_.tier_weights[request.tier] * StartCost(request.time_costs, start);
  }

  // What is added if the vehicle gets to a slot at `arrival`, ties aside. It stops at `limit`.
  double AlongRoute(const Route& route, size_t position, Seconds arrival, double limit) const;

  // All that the insertion of one stop adds. It gives `limit` or more if that is reached, or if the ties cannot hold.
  double WithTies(const Insertion& insertion, Seconds start, Seconds trip_in, Seconds trip_out, double limit);

 private:
  struct Raised {
    uint64_t estimate = 0;
    Seconds start = 0;
  };

  Seconds StartOf(StopId stop) const {
    return raised_[stop].estimate == estimate_ ? raised_[stop].start : plan_.StartOf(stop);
  }
  void Raise(StopId stop, Seconds time);
  void RaiseTied(const Request& request);

  const Day& day_;
  const Plan& plan_;
  std::vector<Raised> raised_;  // By stop.
  uint64_t estimate_ = 0;
  std::vector<StopId> queue_;
  StopId new_stop_ = kNone;
  int new_stop_raises_ = 0;
  double cost_ = 0;
};

}  // namespace muster::dispatch
