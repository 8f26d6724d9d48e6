#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "absl/functional/function_ref.h"
#include "solvers/travel/geometry.h"

namespace muster {

// Finds things by place: an R-tree of points, or of discs, each under a slot number. On a sphere it works with points
// in space, so the poles and the date line are nothing special.
//
// Answers may hold more than was asked for, never less: the caller measures the distances. Not thread-safe.
class SpatialIndex {
 public:
  explicit SpatialIndex(Metric metric);
  ~SpatialIndex();

  // Replaces whatever the slot had.
  void Put(size_t slot, Location centre, double radius = 0);
  void Erase(size_t slot);

  // Visits those that come within `radius` of `centre`, in no order.
  void Within(Location centre, double radius, absl::FunctionRef<void(size_t)> visit) const;
  // Visits the `count` accepted points that are nearest in a straight line, in no order; fewer if there are no more.
  void Nearest(Location centre, size_t count, absl::FunctionRef<bool(size_t)> accept,
               absl::FunctionRef<void(size_t)> visit) const;
  // The same for all points, each with a number that rises with its distance.
  void Nearest(Location centre, size_t count, absl::FunctionRef<void(size_t, double)> visit) const;

 private:
  struct Tree;

  Metric metric_;
  std::unique_ptr<Tree> tree_;
};

}  // namespace muster
