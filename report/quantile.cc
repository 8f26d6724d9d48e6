#include "report/quantile.h"

#include <algorithm>

namespace muster {

std::optional<double> Quantile(std::vector<double> values, double fraction) {
  if (values.empty()) return std::nullopt;
  std::sort(values.begin(), values.end());
  const double rank = std::clamp(fraction, 0.0, 1.0) * static_cast<double>(values.size() - 1);
  const auto below = static_cast<size_t>(rank);
  const double weight = rank - static_cast<double>(below);
  if (weight == 0) return values[below];
  return values[below] + weight * (values[below + 1] - values[below]);
}

}  // namespace muster
