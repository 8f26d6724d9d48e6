// A task's price, kept as the margin that it leaves the task's best candidate.
//
// No price above the best gain is ever needed, so the margin is positive and can move by a share of itself. That gives
// each task a step of its own scale, whether it is worth 1 or 1e9, and whatever constant its values share.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace muster::capacity {

struct Multiplier {
  double best_gain = 0;  // The task's best gain.
  double margin = 0;
  int32_t streak = 0;     // Steps in a row in one direction: positive while it rises.
  bool ungrouped = true;  // In no group, so that the price is never below 0.

  // With the margin scaled by `factor`.
  double At(double factor = 1) const {
    return ungrouped ? std::max(0.0, best_gain - factor * margin) : best_gain - factor * margin;
  }

  // Whether the price is 0 and may not fall.
  bool AtFloor() const { return ungrouped && margin >= best_gain; }

  // A subgradient step, for a task that `excess` more agents take than are wanted. Returns whether it was out of
  // balance. A streak longer than `patience` speeds it up, so that it crosses many orders of magnitude in a few steps.
  bool Step(int excess, double rate, int patience) {
    if (excess == 0 || (excess < 0 && AtFloor())) {
      streak = 0;
      return false;
    }
    streak = excess > 0 ? std::max(streak, 0) + 1 : std::min(streak, 0) - 1;
    Raise(rate * excess * (1 << std::clamp(std::abs(streak) - patience, 0, 20)));
    return true;
  }

  // By a share of the margin.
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
