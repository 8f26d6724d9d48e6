// The epsilon-scaling schedule of each kind of round (round.h): the values that epsilon takes, and the price updates
// allowed at each. A `size` is about the number of agents concerned, times the solver's `effort`.
#pragma once

#include <algorithm>
#include <cmath>

namespace muster::coalition {

struct EpsilonSchedule {
  double first_epsilon = 0;
  double least_epsilon = 0;    // Epsilon falls until it is no more than this.
  double falling_updates = 0;  // The price updates allowed at each epsilon on the way down.
  bool updates_bound = true;   // Whether the prices are then tried in the Lagrangian bound.
  double rise = 2;             // The factor by which epsilon then rises at each stage.
  double rising_updates = 0;
  bool favours = false;  // See Auction::Open.
};

// A quick repair. Below the epsilon at which the whole problem converged, it would spread far and gain nothing.
inline EpsilonSchedule RepairSchedule(double size, double converged_epsilon) {
  const double epsilon = std::max(0.03, converged_epsilon);
  return {epsilon, epsilon, size, false, 2, size / 2};
}

// Seeks the best prices for the whole problem, for longer each time.
inline EpsilonSchedule PricingSchedule(double size, int earlier) {
  const double length = std::min(8.0, std::pow(1.5, earlier));
  return {earlier == 0 ? 0.1 : 0.02, 0.001, 2 * length * size, true, 1.3, size};
}

// Perturbs the standing allocation with an epsilon a little below that at which claims converge, and lets it converge
// again. Much of the allocation survives, so the outcome splits into components that can be accepted one by one. `draw`
// is a random number in [0, 1).
inline EpsilonSchedule ShakingSchedule(double size, double converged_epsilon, double draw) {
  const double epsilon = converged_epsilon * (0.3 + 0.5 * draw);
  return {epsilon, epsilon, size / 12, false, 1.05, size / 12, true};
}

// The rounds around a change. The first usually finds exact prices, and is then the last. The second tries harder.
inline EpsilonSchedule LocalSchedule(double size, int earlier, double converged_epsilon, double draw) {
  if (earlier == 0) return {0.01, 0.002, 2 * size, true, 1.5, size};
  if (earlier == 1) return {0.1, 0.002, 10 * size, true, 1.5, size};
  return ShakingSchedule(8 * size, std::max(0.01, converged_epsilon), draw);
}

}  // namespace muster::coalition
