#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

#include "solvers/problem/specs.h"

namespace muster {

// The tiers that a problem's tasks have had, and the weights with which solvers see their values. The steps are as
// large as leaves the lowest tier some precision in a sum of doubles. They guide a solver; TierGuard makes the order
// strict.
class Tiers {
 public:
  Tiers() { weights_.fill(1); }

  bool in_use() const { return std::popcount(seen_) > 1; }
  uint32_t lowest() const { return seen_ == 0 ? 0 : std::countr_zero(seen_); }
  // The next below `tier` that tasks have had. `tier` is above the lowest.
  uint32_t Below(uint32_t tier) const { return std::bit_width(seen_ & ((1U << tier) - 1)) - 1; }
  uint32_t highest() const { return seen_ == 0 ? 0 : Below(kHighestTier + 1); }
  double weight(uint32_t tier) const { return weights_[tier]; }

  // Returns whether the weights may have changed.
  bool Add(uint32_t tier) {
    if ((seen_ >> tier & 1) != 0) return false;
    seen_ |= 1U << tier;
    if (!in_use()) return false;
    const int step = std::min(kMaxStepBits, kMaxBits / (std::popcount(seen_) - 1));
    for (uint32_t each = 0; each <= kHighestTier; ++each) {
      const int below = std::popcount(seen_ & ((1U << each) - 1));
      weights_[each] = static_cast<double>(uint64_t{1} << (step * below));
    }
    return true;
  }

 private:
  static constexpr int kMaxStepBits = 20;
  static constexpr int kMaxBits = 33;

  uint32_t seen_ = 0;
  std::array<double, kHighestTier + 1> weights_{};
};

}  // namespace muster
