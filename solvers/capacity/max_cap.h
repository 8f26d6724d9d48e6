// MAXCAP (Scerri et al. 2005, Algorithm 1, line 16): the most valuable items that fit a capacity, a 0/1 knapsack with
// real loads.
//
// Depth-first branch and bound in order of value for load, with the fractional bound (Horowitz and Sahni 1974). The
// first answer is the greedy one. The search stops after kMaxCapSteps, which a dozen items cannot reach, with the best
// so far: it always fits. Items worth 0 or less are never kept.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace muster::capacity {

inline constexpr uint64_t kMaxCapSteps = 100'000;

struct Item {
  double value = 0;
  double load = 0;
};

// Value for load, in a type that holds the ratio of any two doubles. A load of 0 gives infinity.
long double Density(double value, double load);

struct Packing {
  std::vector<bool> kept;  // By item.
  uint64_t steps = 0;      // Items weighed.
};

// Of equally dense and equally heavy items, the earlier are kept. `taken` is load that is there whatever is chosen.
Packing MaxCap(std::span<const Item> items, double capacity, double taken = 0);

}  // namespace muster::capacity
