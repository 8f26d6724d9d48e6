// Trips without trigonometry: places are points in space, and on a sphere the arc follows from the chord.
#pragma once

#include <array>
#include <cmath>
#include <limits>
#include <optional>

#include "solvers/travel/geometry.h"

namespace muster::routes {

// All NaN for nowhere, to and from which a trip takes no time.
using Point = std::array<double, 3>;

inline bool IsSomewhere(const Point& point) { return !std::isnan(point[0]); }

// Times are doubles in the search: they are whole, and far below 2^53.
using Time = double;

// The trip that there is no way to make.
inline constexpr Time kNoWay = 1e15;

class Space {
 public:
  explicit Space(Metric metric) : metric_(metric) {}

  Point PointOf(const std::optional<Location>& place) const {
    constexpr double kNowhere = std::numeric_limits<double>::quiet_NaN();
    return place ? InSpace(metric_, *place) : Point{kNowhere, kNowhere, kNowhere};
  }

  bool has_blocks() const { return metric_ == Metric::kManhattan; }

  // The straight line between two points, or the way along the blocks.
  double Span(const Point& from, const Point& to) const {
    const double dx = from[0] - to[0];
    const double dy = from[1] - to[1];
    const double dz = from[2] - to[2];
    return metric_ == Metric::kManhattan ? std::abs(dx) + std::abs(dy) : std::sqrt(dx * dx + dy * dy + dz * dz);
  }

  // `pace` is 1 / speed. Never less than the model's trip: half of its tolerance is left for our rounding errors.
  Time Trip(double span, double pace) const {
    if (!(span > 0)) return 0;
    const double seconds = (metric_ == Metric::kHaversine ? Arc(span) : span) * pace - 5e-7;
    if (!(seconds < kNoWay)) return kNoWay;
    const auto whole = static_cast<double>(static_cast<int64_t>(seconds));
    return whole < seconds ? whole + 1 : whole;
  }

 private:
  static double Arc(double chord) {
    const double sine = chord * (0.5 / kEarthRadius);
    const double square = sine * sine;
    if (square < 1e-4) return chord * (1 + square * (1.0 / 6 + square * (3.0 / 40 + square * (5.0 / 112))));
    return 2 * kEarthRadius * std::asin(std::min(1.0, sine));
  }

  Metric metric_;
};

}  // namespace muster::routes
