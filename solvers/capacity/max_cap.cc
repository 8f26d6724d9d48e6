#include "solvers/capacity/max_cap.h"

#include <algorithm>
#include <limits>
#include <tuple>

#include "solvers/capacity/rules/capacity_rules.h"

namespace muster::capacity {
namespace {

struct RankedItem : Item {
  long double density = 0;
  size_t place = 0;
};

class MaxCapSearch {
 public:
  MaxCapSearch(const std::vector<RankedItem>& items, double capacity) : items_(items), capacity_(capacity) {}

  void Search(double taken, Packing& packing) {
    Totals totals{.load = taken};
    for (size_t next = 0;;) {
      if (MayBeatBest(next, totals)) Descend(next, totals);
      if (path_.empty() || steps_ >= kMaxCapSteps) break;
      // Skip the items equal to the one just left out: taking one of them instead gives the same packing.
      const RankedItem& left = items_[path_.back().item];
      totals = path_.back().before;
      next = path_.back().item + 1;
      path_.pop_back();
      while (next < items_.size() && items_[next].value == left.value && items_[next].load == left.load) ++next;
    }
    for (const Choice& choice : best_) packing.kept[items_[choice.item].place] = true;
    packing.steps += steps_;
  }

 private:
  struct Totals {
    long double value = 0;
    long double load = 0;
  };
  struct Choice {
    size_t item = 0;
    Totals before;  // Restored on backtracking: subtracting a huge item would leave a rounding error.
  };

  bool Holds(long double load) const { return LoadFits(static_cast<double>(load), capacity_); }

  bool MayBeatBest(size_t next, Totals totals) {
    for (; next < items_.size(); ++next) {
      ++steps_;
      const RankedItem& item = items_[next];
      if (!Holds(totals.load + item.load)) {
        // The bound leaves out what only the rounding allowance of LoadFits would admit.
        return totals.value + item.density * std::max(0.0L, capacity_ - totals.load) > best_value_;
      }
      totals = {totals.value + item.value, totals.load + item.load};
    }
    return totals.value > best_value_;
  }

  void Descend(size_t next, Totals totals) {
    for (; next < items_.size(); ++next) {
      ++steps_;
      if (!Holds(totals.load + items_[next].load)) continue;
      path_.push_back({next, totals});
      totals = {totals.value + items_[next].value, totals.load + items_[next].load};
    }
    if (totals.value <= best_value_) return;
    best_value_ = totals.value;
    best_ = path_;
  }

  const std::vector<RankedItem>& items_;
  const double capacity_;
  std::vector<Choice> path_;
  std::vector<Choice> best_;
  long double best_value_ = -1;  // So that the first descent is made.
  uint64_t steps_ = 0;
};

}  // namespace

long double Density(double value, double load) {
  return load > 0 ? static_cast<long double>(value) / load : std::numeric_limits<long double>::infinity();
}

Packing MaxCap(std::span<const Item> items, double capacity, double taken) {
  Packing packing{.kept = std::vector<bool>(items.size()), .steps = items.size()};
  std::vector<RankedItem> ranked;
  ranked.reserve(items.size());
  for (size_t place = 0; place < items.size(); ++place) {
    const Item& item = items[place];
    if (item.value <= 0 || !LoadFits(taken + item.load, capacity)) continue;
    if (item.load == 0) {
      packing.kept[place] = true;
    } else {
      ranked.push_back({item, Density(item.value, item.load), place});
    }
  }
  std::ranges::sort(ranked, [](const RankedItem& a, const RankedItem& b) {
    return std::tie(b.density, b.load, a.place) < std::tie(a.density, a.load, b.place);
  });
  MaxCapSearch(ranked, capacity).Search(taken, packing);
  return packing;
}

}  // namespace muster::capacity
