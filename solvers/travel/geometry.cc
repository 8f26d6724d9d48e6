#include "solvers/travel/geometry.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace muster {
namespace {

constexpr double kRadiansPerDegree = std::numbers::pi / 180;

double GreatCircle(Location from, Location to) {
  const double from_latitude = from.y * kRadiansPerDegree;
  const double to_latitude = to.y * kRadiansPerDegree;
  const double north = std::sin((to_latitude - from_latitude) / 2);
  const double east = std::sin((to.x - from.x) * kRadiansPerDegree / 2);
  const double haversine = north * north + std::cos(from_latitude) * std::cos(to_latitude) * east * east;
  return 2 * kEarthRadius * std::asin(std::sqrt(std::min(1.0, haversine)));
}

Location AlongGreatCircle(Location from, Location to, double distance) {
  const double latitude = from.y * kRadiansPerDegree;
  const double to_latitude = to.y * kRadiansPerDegree;
  const double east = (to.x - from.x) * kRadiansPerDegree;
  const double bearing = std::atan2(
      std::sin(east) * std::cos(to_latitude),
      std::cos(latitude) * std::sin(to_latitude) - std::sin(latitude) * std::cos(to_latitude) * std::cos(east));
  const double angle = distance / kEarthRadius;
  // The end point as a unit vector, with the start on the meridian y = 0.
  const double northward = std::sin(angle) * std::cos(bearing);
  const double x = std::cos(angle) * std::cos(latitude) - northward * std::sin(latitude);
  const double y = std::sin(angle) * std::sin(bearing);
  const double z = std::cos(angle) * std::sin(latitude) + northward * std::cos(latitude);
  return {.x = std::remainder(from.x + std::atan2(y, x) / kRadiansPerDegree, 360),
          .y = std::atan2(z, std::hypot(x, y)) / kRadiansPerDegree};
}

}  // namespace

double Distance(Metric metric, Location from, Location to) {
  if (metric == Metric::kHaversine) return GreatCircle(from, to);
  const double dx = from.x - to.x;
  const double dy = from.y - to.y;
  return metric == Metric::kManhattan ? std::abs(dx) + std::abs(dy) : std::sqrt(dx * dx + dy * dy);
}

std::array<double, 3> InSpace(Metric metric, Location place) {
  if (metric != Metric::kHaversine) return {place.x, place.y, 0};
  const double latitude = place.y * kRadiansPerDegree;
  const double longitude = place.x * kRadiansPerDegree;
  const double from_axis = kEarthRadius * std::cos(latitude);
  return {from_axis * std::cos(longitude), from_axis * std::sin(longitude), kEarthRadius * std::sin(latitude)};
}

Seconds TripSeconds(double distance, double speed) {
  const double seconds = WholeSeconds(distance, 1 / std::abs(speed));
  return seconds < kNoWay ? static_cast<Seconds>(seconds) : kNever;
}

Seconds TripSeconds(Metric metric, const std::optional<Location>& from, const std::optional<Location>& to,
                    double speed) {
  return from && to ? TripSeconds(Distance(metric, *from, *to), speed) : 0;
}

Location Toward(Metric metric, Location from, Location to, double distance) {
  if (distance <= 0) return from;
  const double whole = Distance(metric, from, to);
  if (distance >= whole) return to;
  if (metric == Metric::kHaversine) return AlongGreatCircle(from, to, distance);
  const double part = distance / whole;
  return {.x = from.x + part * (to.x - from.x), .y = from.y + part * (to.y - from.y)};
}

}  // namespace muster
