#include "solvers/coalition/fms/bids.h"

#include <algorithm>
#include <optional>
#include <tuple>

#include "solvers/base/assert.h"

namespace muster::fms {

double ScaleOf(const TeamValue& value) {
  double scale = value.quorum ? std::max(0.0, value.quorum->value) : 0;
  for (const std::vector<double>* part : {&value.own, &value.by_size, &value.table}) {
    if (!part->empty()) scale += std::max(0.0, std::ranges::max(*part));
  }
  return scale;
}

uint64_t BidCalculator::Compute(const TeamValue& value, std::span<const double> prices, std::vector<double>& bids) {
  MUSTER_ASSERT(prices.size() == value.candidates());
  bids.assign(prices.size(), 0);
  kept_.clear();
  followers_.clear();
  for (uint32_t i = 0; i < prices.size(); ++i) {
    if (prices[i] != kAbsent) kept_.push_back(i);
  }
  if (kept_.empty()) return 0;
  const bool counts_skills = value.quorum && !value.quorum->counts.empty();
  if (counts_skills) Shortlist(value, prices);
  offsets_.clear();
  for (const uint32_t i : kept_) offsets_.push_back(-prices[i]);
  std::optional<TeamValue> part;
  if (counts_skills || kept_.size() < prices.size()) part = value.Restricted(kept_);
  // A follower's bid adds the difference in own values to its leader's. But an incomplete team is worth 0 whatever its
  // members' own values, so a positive difference would make that 0 look like a gain. Raising the leader's own value
  // and its price by the same amount prevents this, and changes the net value of no complete team.
  for (const Follower& follower : followers_) {
    const double lead = std::max(0.0, value.own[follower.candidate] - part->own[follower.place]);
    part->own[follower.place] += lead;
    offsets_[follower.place] -= lead;
  }

  const TeamValue& searched = part ? *part : value;
  const uint64_t checks = marginals_.Compute(searched, offsets_);
  const auto bid = [&](uint32_t candidate, size_t place) {
    const double own_difference = value.own[candidate] - searched.own[place];
    bids[candidate] = std::max(0.0, marginals_.with(place) - marginals_.without(place) + own_difference);
  };
  for (size_t place = 0; place < kept_.size(); ++place) bid(kept_[place], place);
  for (const Follower& follower : followers_) bid(follower.candidate, follower.place);
  return checks + followers_.size();
}

void BidCalculator::Shortlist(const TeamValue& value, std::span<const double> prices) {
  const std::vector<uint32_t>& covers = value.quorum->covers;
  std::ranges::sort(kept_, {}, [&](uint32_t i) { return std::tuple(covers[i], prices[i] - value.own[i], i); });
  size_t size = 0;
  size_t alike = 0;
  for (const uint32_t candidate : kept_) {
    alike = size > 0 && covers[kept_[size - 1]] == covers[candidate] ? alike + 1 : 0;
    if (alike <= value.quorum->max_size) {
      kept_[size++] = candidate;
    } else {
      followers_.push_back({candidate, size - 1});
    }
  }
  kept_.resize(size);
}

}  // namespace muster::fms
