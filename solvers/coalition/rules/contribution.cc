#include "solvers/coalition/rules/contribution.h"

#include <algorithm>
#include <bit>
#include <limits>

namespace muster {
namespace {

constexpr Contribution kNoContribution = {.least = std::numeric_limits<double>::infinity(),
                                          .most = -std::numeric_limits<double>::infinity()};

void Widen(Contribution& range, double value) {
  range.least = std::min(range.least, value);
  range.most = std::max(range.most, value);
}

// The span of the values of all teams, incomplete ones included, whatever their skills.
Contribution QuorumValues(const TeamValue& value) {
  std::vector<double> sorted = value.own;
  std::ranges::sort(sorted);
  Contribution values;
  double lowest = 0;
  double highest = 0;
  for (size_t size = 1; size <= std::min<size_t>(sorted.size(), value.quorum->max_size); ++size) {
    lowest += sorted[size - 1];
    highest += sorted[sorted.size() - size];
    if (size < value.quorum->min_size) continue;
    Widen(values, lowest + value.SizeValue(size) + value.quorum->value);
    Widen(values, highest + value.SizeValue(size) + value.quorum->value);
  }
  return values;
}

}  // namespace

uint64_t FindContributions(const TeamValue& value, std::vector<Contribution>& contributions) {
  const size_t count = value.candidates();
  if (value.quorum) {
    const Contribution values = QuorumValues(value);
    contributions.assign(count, {.least = values.least - values.most, .most = values.most - values.least});
    return count;
  }
  const auto size_step = [&value](size_t others) { return value.SizeValue(others + 1) - value.SizeValue(others); };
  Contribution steps = kNoContribution;
  for (size_t others = 0; others < count; ++others) Widen(steps, size_step(others));
  contributions.assign(count, value.table.empty() ? steps : kNoContribution);
  for (size_t i = 0; i < count; ++i) {
    for (size_t mask = 0; mask < value.table.size(); ++mask) {
      if ((mask >> i & 1) != 0) continue;
      Widen(contributions[i], value.table[mask | size_t{1} << i] - value.table[mask] + size_step(std::popcount(mask)));
    }
    contributions[i].least += value.own[i];
    contributions[i].most += value.own[i];
  }
  return count * std::max<size_t>(1, value.table.size() / 2);
}

}  // namespace muster
