#pragma once

#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "solvers/dispatch/route/inserter.h"

namespace muster {
class SpatialIndex;
}

namespace muster::dispatch {

// For each stop, the stops that could best come just before or after it: by the time of the trip, with a share of the
// waiting and the lateness that their windows would force, as in Vidal et al. (2013).
//
// A list is made when it is first asked for, and again once many stops have come. Without listed trips, a large problem
// takes the candidates from an R-tree, so no table of all pairs is ever made. Not thread-safe.
class Neighbours {
 public:
  static constexpr size_t kMaxCount = 64;

  explicit Neighbours(const Day& day);
  ~Neighbours();

  // Call after the day has changed, with the tasks that did.
  void Notice(const IndexSet<TaskIndex>& changed);

  // The nearest first. It may name stops that have since gone, or whose ids others have taken.
  std::span<const Neighbour> Of(StopId stop) {
    const Header& header = headers_[stop];
    if (header.serial != day_.stops[stop].serial || header.made_at < stale_before_) [[unlikely]]
      Make(stop);
    return {&lists_[stop * kMaxCount], header.count};
  }

  // Counts the trips that have been measured.
  uint64_t TakeChecks() { return std::exchange(checks_, 0); }

 private:
  struct Header {
    uint64_t serial = 0;
    uint64_t made_at = 0;  // By `arrivals_`.
    uint32_t count = 0;
  };

  void Make(StopId stop);
  void Introduce(StopId stop);
  void Index();
  double Gap(const Vehicle& vehicle, StopId a, StopId b) const;
  Neighbour NeighbourOf(StopId stop, StopId other) const;
  Location LocationOf(StopId stop) const;

  const Day& day_;
  VehicleId measurer_ = kNone;  // Whose trips count.
  std::vector<Header> headers_;
  std::vector<Neighbour> lists_;
  std::vector<uint64_t> seen_;  // The serial of each stop at the last Notice.
  uint64_t arrivals_ = 1;       // Counts the stops that have come.
  uint64_t stale_before_ = 0;
  uint64_t travel_changes_ = 0;
  std::unique_ptr<SpatialIndex> index_;
  std::vector<StopId> unindexed_;
  std::vector<std::pair<double, StopId>> found_;  // Scratch.
  uint64_t checks_ = 0;
};

}  // namespace muster::dispatch
