// MAXCAP (Scerri et al. 2005, Algorithm 1, line 16): the 0/1 knapsack problem with real loads.
//
// It is solved by depth-first branch and bound in falling order of value / load, with the bound of the linear
// relaxation (Horowitz and Sahni 1974). The first packing found is the greedy one. After kMaxCapSteps, which a dozen
// items cannot reach, the search stops with the best packing so far, which always fits. Items worth 0 or less are never
// kept.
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

// value / load, in a type that holds the ratio of any two doubles. A load of 0 gives infinity.
long double Density(double value, double load);

struct Packing {
  std::vector<bool> kept;  // By item.
  uint64_t steps = 0;      // Items weighed.
};

// Of equally dense and equally heavy items, the earlier are kept. `taken` is load that is there whatever is chosen.
Packing MaxCap(std::span<const Item> items, double capacity, double taken = 0);

}  // namespace muster::capacity
