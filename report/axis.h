#pragma once

#include <vector>

namespace muster {

// Round numbers that span some values, and where a value lies among them.
class Axis {
 public:
  // Values that it cannot show are ignored.
  Axis(std::vector<double> values, bool logarithmic);

  bool Shows(double value) const;
  // At least two, in ascending order. The first and the last are the axis's ends.
  const std::vector<double>& ticks() const { return ticks_; }
  // From 0 at the first tick to 1 at the last. A value beyond an end is at that end.
  double Fraction(double value) const;

 private:
  bool logarithmic_;
  std::vector<double> ticks_;
};

}  // namespace muster
