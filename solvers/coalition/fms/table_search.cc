#include "solvers/coalition/fms/table_search.h"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "solvers/base/assert.h"

namespace muster::fms {

// The searches for one set of prices. Candidates are named by their bits.
class TableSearch::Descent {
 public:
  struct Found {
    double worth = 0;
    size_t mask = 0;
  };

  Descent(const TableSearch& search, std::span<const double> prices)
      : tree_(search.tree_), bits_(search.present_.size()), most_checks_(std::max(search.teams(), kAlwaysAllowed)) {
    for (size_t bit = 0; bit < bits_; ++bit) prices_[bit] = prices[search.present_[bit]];
  }

  uint64_t checks() const { return checks_; }
  bool gave_up() const { return checks_ > most_checks_; }

  Found Best() { return Run(bits_, false, 0); }
  // The best team with the candidate in, unpaid, or out; `floor` if none is above that.
  double BestWith(size_t bit, bool in, double floor) {
    const double price = std::exchange(prices_[bit], 0);
    const double worth = Run(bit, in, floor).worth;
    prices_[bit] = price;
    return worth;
  }

 private:
  // Small tables cost little either way.
  static constexpr size_t kAlwaysAllowed = 256;

  Found Run(size_t fixed_bit, bool fixed_in, double floor) {
    fixed_bit_ = fixed_bit;
    fixed_in_ = fixed_in;
    best_ = {.worth = floor};
    Expand(1, bits_, 0);
    return best_;
  }

  void Expand(size_t branch, size_t bits_left, double paid) {
    if (bits_left == 0) {
      best_ = {.worth = tree_[branch] - paid, .mask = branch - tree_.size() / 2};
      return;
    }
    if (gave_up()) return;
    const size_t bit = bits_left - 1;
    const auto explore = [&](bool in) {
      const size_t child = 2 * branch + (in ? 1 : 0);
      const double cost = in ? paid + prices_[bit] : paid;
      ++checks_;
      if (tree_[child] - cost > best_.worth) Expand(child, bit, cost);
    };
    const bool in_first = bit == fixed_bit_ ? fixed_in_ : tree_[2 * branch + 1] - prices_[bit] > tree_[2 * branch];
    explore(in_first);
    if (bit != fixed_bit_) explore(!in_first);
  }

  const std::vector<double>& tree_;
  const size_t bits_;
  const uint64_t most_checks_;
  std::array<double, kMaxTableCandidates> prices_{};
  size_t fixed_bit_ = 0;
  bool fixed_in_ = false;
  Found best_;
  uint64_t checks_ = 0;
};

TableSearch::TableSearch(const TeamValue& value, std::vector<uint32_t> present)
    : present_(std::move(present)), tree_(size_t{2} << present_.size()) {
  MUSTER_ASSERT(!value.table.empty() && std::ranges::is_sorted(present_));
  // The first half holds each team's sum of own values until the leaves are filled.
  const size_t leaves = teams();
  size_t full_mask = 0;
  size_t all = 0;
  for (const uint32_t candidate : present_) all |= size_t{1} << candidate;
  for (size_t mask = 1; mask < leaves; ++mask) {
    full_mask = (full_mask - all) & all;
    tree_[mask] = tree_[mask & (mask - 1)] + value.own[present_[std::countr_zero(mask)]];
    tree_[leaves + mask] = tree_[mask] + value.table[full_mask] + value.SizeValue(std::popcount(mask));
  }
  for (size_t branch = leaves; branch-- > 1;) tree_[branch] = std::max(tree_[2 * branch], tree_[2 * branch + 1]);
}

bool TableSearch::Compute(std::span<const double> prices, std::vector<double>& bids, uint64_t& checks) const {
  bids.assign(prices.size(), 0);
  if (present_.empty()) return true;
  Descent descent(*this, prices);
  const Descent::Found best = descent.Best();
  for (size_t bit = 0; bit < present_.size(); ++bit) {
    const uint32_t candidate = present_[bit];
    bids[candidate] = (best.mask >> bit & 1) != 0 ? best.worth + prices[candidate] - descent.BestWith(bit, false, 0)
                                                  : descent.BestWith(bit, true, best.worth) - best.worth;
  }
  checks += descent.checks();
  return !descent.gave_up();
}

}  // namespace muster::fms
