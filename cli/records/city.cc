#include "cli/records/city.h"

#include <array>
#include <cmath>
#include <numbers>

#include "absl/strings/str_cat.h"
#include "solvers/base/random.h"

namespace muster {
namespace {

constexpr double kStationSpacing = 4000;  // metres
constexpr double kDistrictSpread = 1800;  // metres

// Metres from the centre of the city.
struct CityOffset {
  double east = 0;
  double north = 0;
};

GeoPoint PlaceInCity(CityOffset offset) {
  constexpr GeoPoint kCentre = {.latitude = 45, .longitude = 10};
  constexpr double kMetresPerDegree = 111195;
  const double narrowing = std::cos(kCentre.latitude * std::numbers::pi / 180);
  return {.latitude = kCentre.latitude + offset.north / kMetresPerDegree,
          .longitude = kCentre.longitude + offset.east / (kMetresPerDegree * narrowing)};
}

}  // namespace

City GenerateCity(size_t incidents, double mean_gap, uint64_t seed) {
  City city;
  double north = kStationSpacing;
  for (const auto& row : {std::array{"northwest", "north", "northeast"}, std::array{"west", "central", "east"},
                          std::array{"southwest", "south", "southeast"}}) {
    double east = -kStationSpacing;
    for (const char* name : row) {
      city.stations.push_back({name, PlaceInCity({east, north})});
      east += kStationSpacing;
    }
    north -= kStationSpacing;
  }

  Random random(Mix(seed, StableHash("city")));
  std::array<CityOffset, 5> districts;
  for (CityOffset& district : districts) {
    district = {random.Uniform(-kStationSpacing, kStationSpacing), random.Uniform(-kStationSpacing, kStationSpacing)};
  }
  const std::array kinds = {"fire", "alarm", "crash", "flood", "rescue"};
  double time = 8 * 3600;
  for (size_t i = 0; i < incidents; ++i) {
    time -= mean_gap * std::log(1 - random.Uniform());
    const CityOffset& district = districts[random.Below(districts.size())];
    const CityOffset at = {random.Normal(district.east, kDistrictSpread),
                           random.Normal(district.north, kDistrictSpread)};
    city.incidents.push_back({.id = absl::StrCat(kinds[random.Below(kinds.size())], "-", i + 1),
                              .call_time = static_cast<int64_t>(time),
                              .location = PlaceInCity(at)});
  }
  return city;
}

}  // namespace muster
