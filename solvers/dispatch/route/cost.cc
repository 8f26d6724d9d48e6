#include "solvers/dispatch/route/cost.h"

#include <cmath>

namespace muster::dispatch {

Score& Score::operator+=(const Score& other) {
  unkept += other.unkept;
  for (size_t tier = 0; tier <= kHighestTier; ++tier) empty[tier] += other.empty[tier];
  for (size_t tier = 0; tier <= kHighestTier; ++tier) cost[tier] += other.cost[tier];
  return *this;
}

Score& Score::operator-=(const Score& other) {
  unkept -= other.unkept;
  for (size_t tier = 0; tier <= kHighestTier; ++tier) empty[tier] -= other.empty[tier];
  for (size_t tier = 0; tier <= kHighestTier; ++tier) cost[tier] -= other.cost[tier];
  return *this;
}

bool Score::IsBelow(double allowance) const {
  constexpr double kRoundingError = 1e-5;  // Counts and wishes add up exactly.
  if (unkept != 0) return unkept < 0;
  for (size_t tier = kHighestTier + 1; tier-- > 0;) {
    if (empty[tier] != 0) return empty[tier] < 0;
    if (std::abs(cost[tier]) > kRoundingError) return cost[tier] < allowance;
  }
  return allowance > 0;
}

bool Score::LosesWork() const {
  if (unkept != 0) return unkept > 0;
  for (size_t tier = kHighestTier + 1; tier-- > 0;) {
    if (empty[tier] != 0) return empty[tier] > 0;
  }
  return false;
}

}  // namespace muster::dispatch
