#include "solvers/growth/paper/factors.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "solvers/base/assert.h"

namespace muster::growth {
namespace {

constexpr double kImpossible = -std::numeric_limits<double>::infinity();

}  // namespace

void ExactlyOneMessages(std::span<const double> in, std::span<double> out) {
  MUSTER_ASSERT(in.size() >= 2 && out.size() == in.size());
  const auto best = static_cast<size_t>(std::ranges::max_element(in) - in.begin());
  double second = kImpossible;
  for (size_t i = 0; i < in.size(); ++i) {
    if (i != best) second = std::max(second, in[i]);
    out[i] = -in[best];
  }
  out[best] = -second;
}

void CardinalityFactor::Messages(std::span<const double> value_by_count, std::span<const double> in,
                                 std::span<double> out) {
  MUSTER_ASSERT(value_by_count.size() == in.size() + 1 && out.size() == in.size());
  const size_t count = in.size();
  order_.resize(count);
  std::iota(order_.begin(), order_.end(), 0);
  std::ranges::sort(order_, {}, [in](size_t i) { return std::pair(-in[i], i); });
  sums_.assign(count + 1, 0);
  for (size_t k = 0; k < count; ++k) sums_[k + 1] = sums_[k] + in[order_[k]];

  // For the variable at place p, the best k others are the first k if k <= p, and else the first k + 1 less itself.
  // The first sweep leaves the best of the later kind, for 1 in `out` and for 0 in `later_off_`.
  later_off_.resize(count);
  double on = kImpossible;
  double off = kImpossible;
  for (size_t p = count; p-- > 0;) {
    out[order_[p]] = on - in[order_[p]];
    later_off_[p] = off - in[order_[p]];
    on = std::max(on, value_by_count[p + 1] + sums_[p + 1]);
    off = std::max(off, value_by_count[p] + sums_[p + 1]);
  }
  on = off = kImpossible;
  for (size_t p = 0; p < count; ++p) {
    on = std::max(on, value_by_count[p + 1] + sums_[p]);
    off = std::max(off, value_by_count[p] + sums_[p]);
    out[order_[p]] = std::max(on, out[order_[p]]) - std::max(off, later_off_[p]);
  }
}

double TravelPenalty(double rate, double slope, double finish_seconds, double trip_seconds) {
  constexpr double kLargestExponent = 50;
  const double decay = std::max(slope * trip_seconds, -kLargestExponent);
  const double missed_seconds = std::abs(decay) < 1e-12 ? trip_seconds : -std::expm1(-decay) / slope;
  return -rate * std::exp(std::min(slope * finish_seconds, kLargestExponent)) * missed_seconds;
}

}  // namespace muster::growth
