#pragma once

#include <optional>
#include <vector>

namespace muster {

struct Interval {
  double low = 0;
  double high = 0;
};

struct Estimate {
  double median = 0;
  // Holds the true median with a confidence of at least 95%. Fewer than six values cannot give that.
  std::optional<Interval> interval;
  size_t count = 0;
};

// The interval's ends are two of the values, so it assumes only that they are independent. Nothing if there are none.
std::optional<Estimate> EstimateMedian(std::vector<double> values);

}  // namespace muster
