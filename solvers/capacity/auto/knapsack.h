// The 0/1 knapsack problem with real loads, by branch and bound outward from the break item (Pisinger 1995).
//
// Items are sorted by density = value / load, and the search starts from the longest prefix that fits. While the load
// fits it adds the densest item left out, and while it does not it removes the least dense item taken. After kMaxSteps
// it stops with the best packing so far, and the upper bound is then that of the linear relaxation.
//
// Cost: a sort of the items, and those steps. It allocates no memory once its lists have grown. Not thread-safe.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace muster::capacity {

class Knapsack {
 public:
  // Starts a new problem, with the same allowance for rounding as LoadFits.
  void Reset(double capacity);
  // The same with a larger allowance, so that upper_bound() covers every packing that the model's rules accept.
  void ResetLeniently(double capacity);
  // Adds an item, whose value must be above 0. `tag` names it in packed().
  void Add(uint32_t tag, double value, double load) {
    if (load > room_) return;
    load = load < kWeightless ? kWeightless : load;
    items_.push_back({value / load, value, load, tag});
  }

  // Returns whether it found a packing that is worth more than `known`.
  bool Solve(double known = -1);

  // The tags of that packing.
  std::span<const uint32_t> packed() const { return packed_; }
  // No packing is worth more, rounding errors included.
  double upper_bound() const { return upper_bound_; }
  // In units of a Budget.
  uint64_t work() const { return 1 + items_.size() + steps_ / 4; }

 private:
  static constexpr double kWeightless = 1e-30;  // Keeps densities finite.
  static constexpr uint64_t kMaxSteps = 1000;

  struct Item {
    double density;
    double value;
    double load;
    uint32_t tag;
  };

  // Searches from a packing of this value and load. Items before `inner` are in and may be removed, items from `outer`
  // on are out and may be added, and those between are fixed.
  void Branch(size_t inner, size_t outer, double value, double load);
  // The bounding test: whether value + (capacity - load) * density exceeds the best packing so far.
  bool MayBeatBest(double value, double load, double density);

  double capacity_ = 0;
  double room_ = 0;  // With the allowance for rounding.
  std::vector<Item> items_;
  std::vector<uint32_t> flips_;  // The items in which the current packing differs from the greedy prefix.
  std::vector<uint32_t> best_flips_;
  std::vector<uint32_t> packed_;
  double best_ = 0;
  double upper_bound_ = 0;
  uint64_t steps_ = 0;
};

}  // namespace muster::capacity
