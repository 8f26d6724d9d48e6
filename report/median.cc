#include "report/median.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "report/quantile.h"

namespace muster {

std::optional<Estimate> EstimateMedian(std::vector<double> values) {
  if (values.empty()) return std::nullopt;
  std::sort(values.begin(), values.end());
  const size_t count = values.size();
  Estimate estimate{.median = *Quantile(values, 0.5), .count = count};

  // The number of values below the true median is binomial, and values[k] is above it when that number is at most k.
  double log_chance = -static_cast<double>(count) * std::numbers::ln2;
  double miss = 0;
  for (size_t k = 0; (miss += std::exp(log_chance)) <= 0.025; ++k) {
    estimate.interval = Interval{values[k], values[count - 1 - k]};
    log_chance += std::log(static_cast<double>(count - k) / static_cast<double>(k + 1));
  }
  return estimate;
}

}  // namespace muster
