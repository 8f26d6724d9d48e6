// The Lagrange multiplier u of one task (see lagrangian_bound.h), stored as u = best_gain - margin.
//
// A multiplier above the task's best gain never gives a better bound, so the margin is positive, and a subgradient step
// can multiply it by a factor instead of adding to u. Each task then has a step size on its own scale, whether it is
// worth 1 or 1e9, and whatever constant its candidates' gains have in common.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace muster::capacity {

struct Multiplier {
  double best_gain = 0;  // The greatest gain among the task's edges.
  double margin = 0;
  int32_t streak = 0;     // Consecutive steps in one direction: positive while u rises.
  bool ungrouped = true;  // The task is in no group, so u >= 0.

  // u, or what it would be with the margin multiplied by `factor`.
  double At(double factor = 1) const {
    return ungrouped ? std::max(0.0, best_gain - factor * margin) : best_gain - factor * margin;
  }

  // Whether u is 0 and may not fall.
  bool AtFloor() const { return ungrouped && margin >= best_gain; }

  // One subgradient step, where excess = the agents that take the task - the agents wanted (0 or 1):
  //
  //   margin *= 1 - clamp(rate * excess * 2^clamp(|streak| - patience, 0, 20), -3, 0.5)
  //
  // The doubling lets the margin cross many orders of magnitude in a few steps. Returns false, and leaves u as it is,
  // if the excess is 0, or is negative with u at its floor.
  bool Step(int excess, double rate, int patience) {
    if (excess == 0 || (excess < 0 && AtFloor())) {
      streak = 0;
      return false;
    }
    streak = excess > 0 ? std::max(streak, 0) + 1 : std::min(streak, 0) - 1;
    Raise(rate * excess * (1 << std::clamp(std::abs(streak) - patience, 0, 20)));
    return true;
  }

  // Raises u by a share of the margin; a negative share lowers it.
  void Raise(double share) {
    margin *= 1 - std::clamp(share, -3.0, 0.5);
    Clamp();
  }

  void Clamp() {
    margin = std::clamp(margin, 1e-13 * std::abs(best_gain) + 1e-100, 1e100);
    if (ungrouped && best_gain > 0) margin = std::min(margin, best_gain);
  }
};

}  // namespace muster::capacity
