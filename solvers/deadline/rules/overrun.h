// When a crew is expected to leave a task that has passed its estimated end without a report.
//
// The longer it has overrun, the longer it is expected to need. With `step` the greatest power of two within the
// overrun so far, and at least 1, it leaves at end + 3 * step, and that is looked at again at end + 2 * step. So the
// time still expected is between a half of the overrun and twice it, and an hour's overrun retimes a route a dozen
// times.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

#include "solvers/travel/geometry.h"

namespace muster {

struct Overrun {
  Seconds departure = kNever;
  Seconds review = kNever;

  // Both are after `now`. After a day and a half, the crew is not counted on at all.
  static Overrun At(Seconds now, Seconds end) {
    constexpr Seconds kMaxStep = 1 << 16;
    const auto step = static_cast<Seconds>(std::bit_floor(static_cast<uint64_t>(std::max<Seconds>(1, now - end))));
    return step > kMaxStep ? Overrun() : Overrun{end + 3 * step, end + 2 * step};
  }
};

}  // namespace muster
