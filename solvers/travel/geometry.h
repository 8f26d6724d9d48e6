// Times, locations and distances.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>

namespace muster {

// A time on an instance's clock, or a length of time.
using Seconds = int64_t;

// Later than any time, and small enough that a few can be added without overflow.
inline constexpr Seconds kNever = Seconds{1} << 60;

// The latest time that a clock can show or a caller can name.
inline constexpr Seconds kLatestTime = 1'000'000'000'000;

// A whole number of seconds as a Seconds; kNever if it is too large, infinite or NaN.
constexpr Seconds SecondsOrNever(double seconds) {
  return seconds < static_cast<double>(kNever) ? static_cast<Seconds>(seconds) : kNever;
}

enum class Metric { kEuclidean, kManhattan, kHaversine };

inline constexpr double kEarthRadius = 6371008.8;  // Metres.

// A named place, by its number in TravelTimes, and how far off it is. Place 0 is none.
struct Landmark {
  uint32_t place = 0;
  uint32_t seconds = 0;

  bool operator==(const Landmark&) const = default;
};

// With Metric::kHaversine, x is the longitude and y the latitude, in degrees.
struct Location {
  double x = 0;
  double y = 0;
  // The world fills these in. A named place has itself behind it, no seconds away; a traveller has both ends of its
  // trip.
  Landmark behind;
  Landmark ahead;

  // A place that only a matrix has named has none, nor has a traveller on the way to or from it.
  bool has_coordinates() const { return !std::isnan(x); }
  bool operator==(const Location&) const = default;
};

inline constexpr Location kWithoutCoordinates = {.x = std::numeric_limits<double>::quiet_NaN(),
                                                 .y = std::numeric_limits<double>::quiet_NaN()};

double Distance(Metric metric, Location from, Location to);

// The place as a point in space. No metric's distance is less than the straight line between two such points.
std::array<double, 3> InSpace(Metric metric, Location place);

// The trip that there is no way to make, where times are doubles.
inline constexpr double kNoWay = 1e15;

// ceil(distance * pace), where `pace` is 1 / speed; at most kNoWay.
inline double WholeSeconds(double distance, double pace) {
  constexpr double kTolerance = 1e-6;  // Keeps a rounding error from adding a second.
  if (!(distance > 0)) return 0;
  const double seconds = distance * pace - kTolerance;
  if (!(seconds < kNoWay)) return kNoWay;
  const auto whole = static_cast<double>(static_cast<int64_t>(seconds));
  return whole < seconds ? whole + 1 : whole;
}

// The same from a speed; kNever at speed 0, unless there is no distance to go.
Seconds TripSeconds(double distance, double speed);

// The same between two places, by the metric alone. A trip from or to nowhere takes no time.
Seconds TripSeconds(Metric metric, const std::optional<Location>& from, const std::optional<Location>& to,
                    double speed);

// Where a traveller is after `distance` on the shortest way; `to` at the furthest.
Location Toward(Metric metric, Location from, Location to, double distance);

}  // namespace muster
