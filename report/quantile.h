#pragma once

#include <optional>
#include <vector>

namespace muster {

// The value below which `fraction` (0 to 1) of `values` lie, interpolated between its two neighbours as R and NumPy do
// by default. Nothing if there are no values. They need not be sorted.
std::optional<double> Quantile(std::vector<double> values, double fraction);

}  // namespace muster
