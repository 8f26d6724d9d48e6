#include "solvers/growth/rules/curves.h"

#include <algorithm>
#include <cmath>

namespace muster {
namespace {

double Interpolated(const std::vector<CurvePoint>& points, double cost) {
  const auto above = std::ranges::upper_bound(points, cost, {}, &CurvePoint::cost);
  if (above == points.begin()) return points.front().growth;
  if (above == points.end()) return points.back().growth;
  const CurvePoint& below = *(above - 1);
  return std::lerp(below.growth, above->growth, (cost - below.cost) / (above->cost - below.cost));
}

double Scaled(const Growth& growth, double cost) {
  return growth.coefficient == 0 ? 0 : growth.coefficient * ShapeAt(growth, cost);
}

}  // namespace

double ShapeAt(const Growth& growth, double cost) {
  switch (growth.curve) {
    case Curve::kPower:
      return std::min(std::pow(cost, growth.exponent), 1e250);
    case Curve::kLog:
      return std::log(cost + 1);
    case Curve::kSigmoid: {
      const double tail = std::exp(-growth.steepness * std::abs(cost - growth.midpoint));  // The curve is symmetric.
      return tail / ((1 + tail) * (1 + tail));
    }
    case Curve::kPiecewiseLinear:
      return Interpolated(growth.points, cost);
  }
  return 0;
}

double GrowthAt(const Growth& growth, double cost) {
  return std::min(Scaled(growth, cost), std::max(0.0, kLargestCost - cost));
}

double PeakGrowth(const Growth& growth, double cost) {
  double peak = Scaled(growth, growth.curve == Curve::kSigmoid ? std::min(cost, growth.midpoint) : cost);
  for (const CurvePoint& point : growth.points) {
    if (point.cost <= cost) peak = std::max(peak, growth.coefficient * point.growth);
  }
  return peak;
}

}  // namespace muster
