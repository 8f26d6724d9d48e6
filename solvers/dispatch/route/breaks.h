// The arithmetic of breaks that are taken on one leg of a route.
//
// A break may interrupt a trip but not work, and breaks are taken in order. Each starts as early as it may, and the
// vehicle drives while it waits for one. So a vehicle that leaves at t, for a trip that has breaks 1..n, is ready at
//
//   max(t + trip + d_1 + ... + d_n,  max over i of (earliest_i + d_i + ... + d_n))
//
// provided that t + d_1 + ... + d_(i-1) <= latest_i for each i.
#pragma once

#include <algorithm>
#include <span>

#include "solvers/dispatch/route/terms.h"

namespace muster::dispatch {

using Breaks = std::span<const BreakRule>;

inline constexpr Seconds kTooLate = kNoTrip;
inline constexpr Seconds kTooEarly = -kNoTrip;

// kTooLate if a break cannot start in time.
inline Seconds ReadyAfterLeg(Seconds leaves, Seconds trip, Breaks breaks) {
  for (const BreakRule& rule : breaks) {
    if (leaves > rule.latest) return kTooLate;
    const Seconds start = std::max(leaves, rule.earliest);
    trip -= std::min(trip, start - leaves);
    leaves = start + rule.duration;
  }
  return leaves + trip;
}

// The inverse: the last time to leave, in order to be ready by `ready`. kTooEarly if there is none.
inline Seconds LatestDeparture(Seconds ready, Seconds trip, Breaks breaks) {
  Seconds start_by = kNoLimit;  // Of the first break, if the vehicle did not drive before it.
  for (size_t i = breaks.size(); i-- > 0;) {
    ready -= breaks[i].duration;
    start_by = std::min(start_by - breaks[i].duration, breaks[i].latest);
    if (ready < breaks[i].earliest) return kTooEarly;
  }
  return std::min(ready - trip, start_by);
}

}  // namespace muster::dispatch
