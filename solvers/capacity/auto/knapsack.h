// The knapsack of `auto`: 0/1, with real loads, a proven ceiling, and no allocation once its lists have grown.
//
// Branch and bound outward from the greedy prefix (Pisinger 1995): while the load fits it adds the densest item left,
// and while it does not it takes out the least dense. The search stops after kMaxSteps with the best so far, and the
// ceiling is then the fractional one. Cost: a sort of the items, and those steps. Not thread-safe.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace muster::capacity {

class Knapsack {
 public:
  // Starts a new problem, in which loads fit as LoadFits has it.
  void Reset(double capacity);
  // Likewise, but admits all that the rules would forgive.
  void ResetLeniently(double capacity);
  // For a value above 0.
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

  // The pieces before `inner` are in, those from `outer` on are out, and those between are decided.
  void Branch(size_t inner, size_t outer, double value, double load);
  // Whether the room that is left, or lacking, could beat the best packing at that density.
  bool MayBeatBest(double value, double load, double density);

  double capacity_ = 0;
  double room_ = 0;  // With the allowance for rounding.
  std::vector<Item> items_;
  std::vector<uint32_t> flips_;  // From the greedy prefix to the packing in hand.
  std::vector<uint32_t> best_flips_;
  std::vector<uint32_t> packed_;
  double best_ = 0;
  double upper_bound_ = 0;
  uint64_t steps_ = 0;
};

}  // namespace muster::capacity
