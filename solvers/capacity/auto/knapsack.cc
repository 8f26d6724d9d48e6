#include "solvers/capacity/auto/knapsack.h"

#include <algorithm>
#include <limits>

#include "solvers/base/assert.h"

namespace muster::capacity {

void Knapsack::Reset(double capacity) {
  capacity_ = capacity;
  room_ = capacity + 1e-9 + 1e-13 * capacity;
  items_.clear();
}

void Knapsack::ResetLeniently(double capacity) {
  Reset(capacity);
  room_ = capacity + 3e-9 + 2e-12 * capacity;
}

bool Knapsack::Solve(double known) {
  std::sort(items_.begin(), items_.end(), [](const Item& a, const Item& b) {
    return a.density > b.density || (a.density == b.density && a.tag < b.tag);
  });
  size_t prefix = 0;
  double value = 0;
  double load = 0;
  for (; prefix < items_.size() && load + items_[prefix].load <= room_; ++prefix) {
    value += items_[prefix].value;
    load += items_[prefix].load;
  }
  best_ = value;
  best_flips_.clear();
  double filled = load;
  double all = value;
  for (size_t i = prefix; i < items_.size(); ++i) {
    all += items_[i].value;
    if (filled + items_[i].load > room_) continue;
    filled += items_[i].load;
    best_ += items_[i].value;
    best_flips_.push_back(i);
  }
  const double rounding = all * static_cast<double>(items_.size() + 2) * std::numeric_limits<double>::epsilon();
  best_ = std::max(best_, known + rounding);
  upper_bound_ = 0;
  steps_ = 0;
  Branch(prefix, prefix, value, load);
  MUSTER_ASSERT(steps_ < kMaxSteps || prefix < items_.size());  // If all items fit, there is nothing to search.
  if (steps_ >= kMaxSteps) upper_bound_ = value + (room_ - load) * items_[prefix].density;
  upper_bound_ = std::max(upper_bound_, best_) + 2 * rounding;
  if (known >= 0 && best_ <= known + rounding) return false;

  packed_.clear();
  for (const uint32_t flip : best_flips_) {
    if (flip >= prefix) packed_.push_back(items_[flip].tag);
    items_[flip].value = 0;
  }
  for (size_t i = 0; i < prefix; ++i) {
    if (items_[i].value > 0) packed_.push_back(items_[i].tag);
  }
  return true;
}

bool Knapsack::MayBeatBest(double value, double load, double density) {
  // The test uses the capacity without the rounding allowance, or no tie would ever be cut off. The upper bound uses
  // the capacity with it.
  if (++steps_ < kMaxSteps && value + (capacity_ - load) * density > best_) return true;
  upper_bound_ = std::max(upper_bound_, value + (room_ - load) * density);
  return false;
}

void Knapsack::Branch(size_t inner, size_t outer, double value, double load) {
  double tried = 0;  // An item with the same load as the one tried before it cannot do better.
  if (load > room_) {
    while (inner-- > 0 && MayBeatBest(value, load, items_[inner].density)) {
      const Item& item = items_[inner];
      if (item.load == tried) continue;
      tried = item.load;
      flips_.push_back(inner);
      Branch(inner, outer, value - item.value, load - item.load);
      flips_.pop_back();
    }
    return;
  }
  if (value > best_) {
    best_ = value;
    best_flips_ = flips_;
  }
  for (; outer < items_.size() && MayBeatBest(value, load, items_[outer].density); ++outer) {
    const Item& item = items_[outer];
    if (item.load == tried) continue;
    tried = item.load;
    flips_.push_back(outer);
    Branch(inner, outer + 1, value + item.value, load + item.load);
    flips_.pop_back();
  }
}

}  // namespace muster::capacity
