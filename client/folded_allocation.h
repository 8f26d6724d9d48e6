#pragma once

#include <set>
#include <string>

#include "muster/v1/service.pb.h"

namespace muster {

// The allocation that the updates of a WatchAllocation stream add up to. An update costs time in proportion to its own
// size. Not thread-safe.
class FoldedAllocation {
 public:
  // Returns false, and changes nothing, for a difference that does not follow from the allocation so far: one of
  // another epoch or `previous_sequence`, or one that removes what is not there. A snapshot always applies.
  bool Apply(const v1::WatchAllocationResponse& update);

  // What GetAllocation gave at sequence().
  v1::Allocation ToAllocation() const;

  // 0 before the first snapshot.
  uint64_t sequence() const { return totals_.sequence(); }
  uint64_t revision() const { return totals_.revision(); }
  const std::string& epoch() const { return epoch_; }

 private:
  struct ByAgentThenStart {
    bool operator()(const v1::Assignment& a, const v1::Assignment& b) const;
    bool operator()(const v1::Break& a, const v1::Break& b) const;
  };

  // All of them or none.
  bool Remove(const google::protobuf::RepeatedPtrField<v1::Assignment>& removed);

  std::multiset<v1::Assignment, ByAgentThenStart> assignments_;
  std::set<v1::Break, ByAgentThenStart> breaks_;
  v1::Allocation totals_;  // All but the assignments and the breaks.
  std::string epoch_;
};

}  // namespace muster
