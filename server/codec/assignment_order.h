#pragma once

#include <set>
#include <tuple>

#include "muster/v1/allocation.pb.h"

namespace muster {

struct ByAgentAndStart {
  bool operator()(const v1::Assignment& a, const v1::Assignment& b) const {
    return std::forward_as_tuple(a.agent(), a.start(), a.end(), a.task()) <
           std::forward_as_tuple(b.agent(), b.start(), b.end(), b.task());
  }
};

// An allocation, in the order in which the API gives it.
using AssignmentSet = std::set<v1::Assignment, ByAgentAndStart>;

inline void ApplyUpdate(const v1::WatchAllocationResponse& update, AssignmentSet& assignments) {
  for (const v1::Assignment& assignment : update.removed()) assignments.erase(assignment);
  assignments.insert(update.added().begin(), update.added().end());
}

}  // namespace muster
