// Places and travel times as a caller describes them. proto/muster/v1/problem.proto gives the meaning of each field.
#pragma once

#include <cstdint>
#include <memory>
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

struct TravelMatrixSpec {
  static constexpr int32_t kUnreachable = -1;
  static constexpr int32_t kUnlisted = -2;

  std::string profile;
  std::vector<std::string> places;
  // Row by row, from origin to destination. Copies share it, since it can be large.
  std::shared_ptr<const std::vector<int32_t>> seconds;
};

// Applied in this order: removals, places, matrices, times.
struct TravelSpec {
  std::vector<std::string> removed_places;
  std::vector<PlaceSpec> places;
  std::vector<TravelTimeSpec> times;
  std::vector<TravelMatrixSpec> matrices;

  bool empty() const { return removed_places.empty() && places.empty() && times.empty() && matrices.empty(); }
};

}  // namespace muster
