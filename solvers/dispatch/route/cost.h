// The one cost evaluator of the dispatch model: the prices of stops, vehicles and missing work, and the order of plans.
#pragma once

#include <array>

#include "solvers/dispatch/route/terms.h"

namespace muster::dispatch {

// wait * (start - since) + late * max(0, start - target) + miss * [start > target]
inline double StartCost(const TimeCosts& costs, Seconds start) {
  const double waiting = costs.wait * static_cast<double>(start - costs.since);
  return start <= costs.target ? waiting
                               : waiting + costs.late * static_cast<double>(start - costs.target) + costs.miss;
}

// What `more` seconds of travel and work add to balance * busy^2 / 3600.
inline double BalanceCost(double balance, Seconds busy, Seconds more) {
  constexpr double kHour = 3600;
  return balance * static_cast<double>(more) * static_cast<double>(2 * busy + more) / kHour;
}

// What a route adds to that which the vehicle has already spent.
inline double VehicleCost(const Vehicle& vehicle, bool serves, Seconds driving, Seconds working) {
  return vehicle.travel_cost * static_cast<double>(driving) + (serves && !vehicle.has_served ? vehicle.use_cost : 0) +
         BalanceCost(vehicle.balance_cost, vehicle.busy_before, driving + working);
}

using TierAmounts = std::array<double, kHighestTier + 1>;

// How bad a plan is, or by how much worse than another. Scores are compared level by level: `unkept`, and then from the
// highest tier down, that tier's `empty` and its `cost`.
struct Score {
  // A wish counts for so little that no number of them outweighs a whole job.
  static constexpr double kWish = 0x1p-20;

  double unkept = 0;    // Jobs that their vehicle has to keep and has not; a wish for each reserved one.
  TierAmounts empty{};  // Jobs of required tasks without a vehicle; a wish for each task without its preferred one.
  TierAmounts cost{};   // The vehicles' costs count with tier 0.

  Score& operator+=(const Score& other);
  Score& operator-=(const Score& other);

  // For a difference: whether it is below `allowance` at the first level that is not 0. Only costs get the allowance.
  bool IsBelow(double allowance) const;
  bool IsGain() const { return IsBelow(0); }
  // Whether it has more work left undone, at the first level where that differs.
  bool LosesWork() const;
};

inline Score operator-(Score a, const Score& b) { return a -= b; }

}  // namespace muster::dispatch
