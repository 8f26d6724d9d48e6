// Evens out the number of instances on the replicas. Each works out the same plan from a census and does its own part.
//
// Orphans go to whoever has fewest. Then instances move from the fullest to the emptiest, until those two differ by no
// more than one instance and a tenth: a move interrupts subscribers, so it has to be worth it. Replicas that are late
// with their leases are left out.
#pragma once

#include <cstdint>
#include <vector>

#include "server/store/leases.h"

namespace muster {

struct Duties {
  int64_t orphans = 0;             // To claim.
  std::vector<int64_t> receivers;  // One for each instance to hand over.
};

// No more than `most` of either.
Duties DutiesOf(int64_t replica, const Census& census, int64_t most);

}  // namespace muster
