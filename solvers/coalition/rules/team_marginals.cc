#include "solvers/coalition/rules/team_marginals.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "solvers/base/simd/kernels.h"

namespace muster {
namespace {

constexpr double kNoTeam = -HUGE_VAL;

double ValueIf(bool is_team, double value) {
  if (is_team) return value;
  return kNoTeam;
}

void Raise(double& best, double value) { best = std::max(best, value); }

// A team in the making, as one number: its size, up to one too many, and how often it covers each skill, up to enough.
class CoverStates {
 public:
  CoverStates(const Quorum& quorum, size_t candidates)
      : quorum_(quorum), sizes_(std::min<size_t>(quorum.max_size + size_t{1}, candidates) + 1), count_(sizes_) {
    for (const uint32_t needed : quorum.counts) count_ *= needed + 1;
  }

  size_t count() const { return count_; }
  size_t SizeOf(size_t state) const { return state % sizes_; }
  bool IsComplete(size_t state) const {
    return state >= count_ - sizes_ && SizeOf(state) >= quorum_.min_size && SizeOf(state) <= quorum_.max_size;
  }
  size_t After(size_t state, uint32_t covers) const {
    size_t next = state + (SizeOf(state) + 1 < sizes_ ? 1 : 0);
    size_t stride = sizes_;
    for (size_t skill = 0; skill < quorum_.counts.size(); ++skill) {
      const size_t needed = quorum_.counts[skill];
      if ((covers >> skill & 1) != 0 && state / stride % (needed + 1) < needed) next += stride;
      stride *= needed + 1;
    }
    return next;
  }

 private:
  const Quorum& quorum_;
  size_t sizes_;
  size_t count_;
};

}  // namespace

uint64_t TeamMarginals::Compute(const TeamValue& value, std::span<const double> offsets) {
  const size_t count = value.candidates();
  with_.assign(count, kNoTeam);
  without_.assign(count, kNoTeam);
  weights_.resize(count);
  bonus_.resize(count + 1);
  uint64_t checks = 0;
  // With a quorum, the teams that miss it are a second family, in which members bring only their offsets.
  for (const bool complete : {true, false}) {
    if (!complete && !value.quorum) break;
    for (size_t i = 0; i < count; ++i) weights_[i] = offsets[i] + (complete ? value.own[i] : 0);
    if (value.quorum && !value.quorum->counts.empty()) {
      checks += OverCovers(value, complete);
      continue;
    }
    for (size_t size = 0; size <= count; ++size) {
      const bool fits = !value.quorum || (size >= value.quorum->min_size && size <= value.quorum->max_size);
      const double earned = complete ? value.SizeValue(size) + (value.quorum ? value.quorum->value : 0) : 0;
      bonus_[size] = ValueIf(fits == complete, earned);
    }
    checks += value.table.empty() ? OverSizes() : OverTable(value);
  }
  for (size_t i = 0; i < count; ++i) with_[i] -= offsets[i];
  return checks;
}

uint64_t TeamMarginals::OverTable(const TeamValue& value) {
  const size_t teams = value.table.size();
  sums_.resize(teams);
  const simd::Kernels& kernels = simd::For(teams);
  kernels.team_totals(weights_, value.table.data(), sums_.data());
  for (size_t mask = 1; mask < teams && !value.by_size.empty(); ++mask) sums_[mask] += bonus_[std::popcount(mask)];
  kernels.fold_totals(weights_.size(), sums_.data(), with_.data(), without_.data());
  return teams;
}

uint64_t TeamMarginals::OverSizes() {
  const size_t count = weights_.size();
  order_.resize(count);
  std::iota(order_.begin(), order_.end(), 0);
  std::ranges::sort(order_, std::greater<>(), [this](uint32_t i) { return weights_[i]; });
  sums_.assign(count + 1, 0);  // Of the best so many.
  for (size_t rank = 0; rank < count; ++rank) sums_[rank + 1] = sums_[rank] + weights_[order_[rank]];

  // Teams too small to reach the candidate's rank: it is left out, or it takes the last place.
  double left_out = kNoTeam;
  double others = kNoTeam;
  for (size_t rank = 0; rank < count; ++rank) {
    Raise(left_out, sums_[rank] + bonus_[rank]);
    if (rank > 0) Raise(others, sums_[rank - 1] + bonus_[rank]);
    Raise(without_[order_[rank]], left_out);
    Raise(with_[order_[rank]], others + weights_[order_[rank]]);
  }
  // Teams that reach it: it is in, or the next best takes its place.
  double taken_in = kNoTeam;
  double one_more = kNoTeam;
  for (size_t rank = count; rank-- > 0;) {
    Raise(taken_in, sums_[rank + 1] + bonus_[rank + 1]);
    if (rank + 2 <= count) Raise(one_more, sums_[rank + 2] + bonus_[rank + 1]);
    Raise(with_[order_[rank]], taken_in);
    Raise(without_[order_[rank]], one_more - weights_[order_[rank]]);
  }
  return 4 * count;
}

uint64_t TeamMarginals::OverCovers(const TeamValue& value, bool complete) {
  const Quorum& quorum = *value.quorum;
  const size_t count = weights_.size();
  const CoverStates states(quorum, count);
  const size_t width = states.count();

  // Row i of best_: the most that candidates i and later can add to a team in each state, its reward included.
  best_.resize((count + 1) * width);
  for (size_t state = 0; state < width; ++state) {
    const double earned = complete ? quorum.value + value.SizeValue(states.SizeOf(state)) : 0;
    best_[count * width + state] = ValueIf(states.IsComplete(state) == complete, earned);
  }
  for (size_t i = count; i-- > 0;) {
    const double* later = &best_[(i + 1) * width];
    for (size_t state = 0; state < width; ++state) {
      best_[i * width + state] = std::max(later[state], weights_[i] + later[states.After(state, quorum.covers[i])]);
    }
  }
  // sums_: the most that the earlier candidates bring in each state. States only rise, so it is updated downward.
  sums_.assign(width, kNoTeam);
  sums_[0] = 0;
  for (size_t i = 0; i < count; ++i) {
    const double* later = &best_[(i + 1) * width];
    for (size_t state = width; state-- > 0;) {
      if (sums_[state] == kNoTeam) continue;
      const size_t next = states.After(state, quorum.covers[i]);
      Raise(without_[i], sums_[state] + later[state]);
      Raise(with_[i], sums_[state] + weights_[i] + later[next]);
      Raise(sums_[next], sums_[state] + weights_[i]);
    }
  }
  return 2 * count * width;
}

}  // namespace muster
