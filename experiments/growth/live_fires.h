// Random changes to a live problem of fires, and what they leave behind in its solver.
#pragma once

#include <array>
#include <string>

#include "experiments/growth/fires.h"

namespace muster::growth {

// Keeps the numbers of agents and fires near those of the shape. Not thread-safe.
class FireChanges {
 public:
  enum Kind { kFire, kReport, kPosition, kFleet };
  static constexpr std::array kKindNames = {"a fire starts or is called off", "a cost is reported",
                                            "an agent is somewhere else", "an agent joins or leaves"};

  FireChanges(const FireShape& shape, uint64_t seed) : shape_(shape), random_(seed) {}

  Change Next(const World& world, Kind kind);
  // Of any kind, or some seconds pass.
  Change Next(const World& world);

 private:
  template <typename Items>
  auto AnyOf(const Items& items) {
    return items.begin()[static_cast<ptrdiff_t>(random_.Below(items.size()))];
  }

  const FireShape shape_;
  Random random_;
  int made_ = 0;
};

// The growth that is still to come after the changes.
struct Drift {
  double live = 0;      // If the instance runs on.
  double fresh = 0;     // If the problem that it has become is solved from nothing.
  double reseeded = 0;  // The same with another seed, which shows how much of a difference is chance.
};

// Runs `auto`. It is an error if any run loses a fire.
absl::StatusOr<Drift> MeasureDrift(const FireShape& shape, size_t changes, uint64_t seed, const Parameters& parameters);

}  // namespace muster::growth
