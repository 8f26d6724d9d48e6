// Places and travel times as a caller describes them. proto/muster/v1/problem.proto gives the meaning of each field.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "solvers/travel/geometry.h"

namespace muster {

struct PlaceSpec {
  std::string id;
  Location location;
};

struct TravelTimeSpec {
  std::string profile;
  std::string origin;
  std::string destination;
  std::optional<Seconds> seconds;  // kNever: unreachable. Empty: the entry goes.
};

// Applied in the order of its fields.
struct TravelSpec {
  std::vector<std::string> removed_places;
  std::vector<PlaceSpec> places;
  std::vector<TravelTimeSpec> times;

  bool empty() const { return removed_places.empty() && places.empty() && times.empty(); }
};

}  // namespace muster
