#include "cli/records/national_grid.h"

#include <cmath>
#include <numbers>

namespace muster {
namespace {

constexpr double kRadiansPerDegree = std::numbers::pi / 180;

struct Ellipsoid {
  double major;
  double minor;

  double SquaredEccentricity() const { return 1 - minor * minor / (major * major); }
  // The radius of curvature across the meridian.
  double NormalRadius(double latitude) const {
    return major / std::sqrt(1 - SquaredEccentricity() * std::pow(std::sin(latitude), 2));
  }
};

constexpr Ellipsoid kAiry = {6377563.396, 6356256.909};
constexpr Ellipsoid kWgs84 = {6378137, 6356752.3142};

constexpr double kGridScale = 0.9996012717;
constexpr double kOriginLatitude = 49 * kRadiansPerDegree;
constexpr double kOriginLongitude = -2 * kRadiansPerDegree;
constexpr double kOriginEasting = 400'000;
constexpr double kOriginNorthing = -100'000;

struct Radians {
  double latitude;
  double longitude;
};

// Grid metres along the central meridian from the origin to `latitude`.
double MeridianArc(double latitude) {
  const double n = (kAiry.major - kAiry.minor) / (kAiry.major + kAiry.minor);
  const double n2 = n * n;
  const double n3 = n2 * n;
  const double less = latitude - kOriginLatitude;
  const double more = latitude + kOriginLatitude;
  return kAiry.minor * kGridScale *
         ((1 + n + 1.25 * (n2 + n3)) * less - (3 * (n + n2) + 2.625 * n3) * std::sin(less) * std::cos(more) +
          1.875 * (n2 + n3) * std::sin(2 * less) * std::cos(2 * more) -
          35.0 / 24 * n3 * std::sin(3 * less) * std::cos(3 * more));
}

Radians Unproject(double easting, double northing) {
  // The latitude on the central meridian that has this northing. Each step gains two digits.
  double foot = kOriginLatitude;
  for (int step = 0; step < 6; ++step) {
    foot += (northing - kOriginNorthing - MeridianArc(foot)) / (kAiry.major * kGridScale);
  }
  const double e2 = kAiry.SquaredEccentricity();
  const double radius_ratio = (1 - e2 * std::pow(std::sin(foot), 2)) / (1 - e2);
  const double t2 = std::pow(std::tan(foot), 2);
  const double x = (easting - kOriginEasting) / (kAiry.NormalRadius(foot) * kGridScale);
  const double x2 = x * x;
  const double south =
      x2 * (0.5 - x2 * ((5 + 3 * t2 + (radius_ratio - 1) * (1 - 9 * t2)) / 24 - x2 * (61 + t2 * (90 + 45 * t2)) / 720));
  const double east =
      x * (1 - x2 * ((radius_ratio + 2 * t2) / 6 -
                     x2 * ((5 + t2 * (28 + 24 * t2)) / 120 - x2 * (61 + t2 * (662 + t2 * (1320 + 720 * t2))) / 5040)));
  return {foot - std::tan(foot) * radius_ratio * south, kOriginLongitude + east / std::cos(foot)};
}

Radians ShiftDatum(Radians osgb36) {
  const double radius = kAiry.NormalRadius(osgb36.latitude);
  const double x = radius * std::cos(osgb36.latitude) * std::cos(osgb36.longitude);
  const double y = radius * std::cos(osgb36.latitude) * std::sin(osgb36.longitude);
  const double z = radius * (1 - kAiry.SquaredEccentricity()) * std::sin(osgb36.latitude);

  constexpr double kScale = 1 - 20.4894e-6;
  constexpr double kArcSecond = kRadiansPerDegree / 3600;
  constexpr double kAboutX = 0.1502 * kArcSecond;
  constexpr double kAboutY = 0.2470 * kArcSecond;
  constexpr double kAboutZ = 0.8421 * kArcSecond;
  const double new_x = 446.448 + kScale * x - kAboutZ * y + kAboutY * z;
  const double new_y = -125.157 + kAboutZ * x + kScale * y - kAboutX * z;
  const double new_z = 542.060 - kAboutY * x + kAboutX * y + kScale * z;

  double latitude = osgb36.latitude;
  for (int step = 0; step < 3; ++step) {
    const double lift = kWgs84.SquaredEccentricity() * kWgs84.NormalRadius(latitude) * std::sin(latitude);
    latitude = std::atan2(new_z + lift, std::hypot(new_x, new_y));
  }
  return {latitude, std::atan2(new_y, new_x)};
}

}  // namespace

GeoPoint FromNationalGrid(double easting, double northing) {
  const Radians place = ShiftDatum(Unproject(easting, northing));
  // Six decimals are 11 cm; more would claim a precision that is not there.
  const auto degrees = [](double radians) { return std::round(radians / kRadiansPerDegree * 1e6) / 1e6; };
  return {degrees(place.latitude), degrees(place.longitude)};
}

}  // namespace muster
