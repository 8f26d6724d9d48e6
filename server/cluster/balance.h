// Balances the number of instances across the replicas. Each replica computes the same moves from a Census, and carries
// out its own.
//
// Each orphan (an instance without an owner) goes to the replica that has fewest. Instances then move from the fullest
// replica to the emptiest while
//
//   fullest - emptiest > 1 + fullest / 10.
//
// The tolerance is there because a move interrupts subscribers. Replicas that are late in renewing their leases are
// left out.
#pragma once

#include <cstdint>
#include <vector>

#include "server/store/leases.h"

namespace muster {

struct Duties {
  int64_t orphans = 0;             // To claim.
  std::vector<int64_t> receivers;  // One for each instance to hand over.
};

// What `replica` has to do: at most `most` claims, and at most `most` handovers.
Duties DutiesOf(int64_t replica, const Census& census, int64_t most);

}  // namespace muster
