// The cheap steps of the search: two routes exchange parts, so that a stop comes to be followed by one of its
// neighbours. The parts are whole tails (2-opt*), or a few stops each (the cross exchange of Taillard et al. 1997). A
// step is first judged by the few trips that it changes, and only one that passes is scheduled.
#pragma once

#include <vector>

#include "solvers/dispatch/auto/placer.h"

namespace muster::dispatch {

// Not thread-safe.
class Exchanges {
 public:
  Exchanges(Plan& plan, Guides& guides, Random& random)
      : day_(plan.day()), plan_(plan), guides_(guides), random_(random) {}

  // Tries the seed's neighbours in turn, in the plan's open transaction, up to the first exchange that looks good. It
  // stands if it makes the plan worse by less than `allowance`, which the result says.
  [[nodiscard]] bool SwapTails(StopId seed, double allowance) { return TryNeighbours(seed, true, allowance); }
  [[nodiscard]] bool SwapSegments(StopId seed, double allowance) { return TryNeighbours(seed, false, allowance); }

  uint64_t TakeChecks() { return std::exchange(checks_, 0); }

 private:
  // The slots of a route from `first` to just before `end`. It may be empty.
  struct Part {
    VehicleId vehicle = kNone;
    size_t first = 0;
    size_t end = 0;
  };

  bool TryNeighbours(StopId seed, bool takes_tails, double allowance);
  // By how much the driving of `hole`'s vehicle grows if `part` takes its place; kNoTrip if a window is sure to be
  // missed.
  Seconds Detour(const Part& hole, const Part& part, bool is_tail) const;
  bool MayTake(VehicleId vehicle, const Part& part) const;
  bool Swap(const Part& a, const Part& b, double allowance);

  const Day& day_;
  Plan& plan_;
  Guides& guides_;
  Random& random_;
  uint64_t checks_ = 0;
  std::vector<StopId> first_route_;  // Scratch.
  std::vector<StopId> second_route_;
};

}  // namespace muster::dispatch
