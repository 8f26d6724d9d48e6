#pragma once

#include <set>
#include <tuple>

#include "muster/v1/allocation.pb.h"

namespace muster {

struct ByAgentAndStart {
  bool operator()(const v1::Assignment& a, const v1::Assignment& b) const {
    return std::forward_as_tuple(a.agent(), a.start(), a.end(), a.order(), a.task()) <
           std::forward_as_tuple(b.agent(), b.start(), b.end(), b.order(), b.task());
  }
  bool operator()(const v1::Break& a, const v1::Break& b) const {
    return std::forward_as_tuple(a.agent(), a.start()) < std::forward_as_tuple(b.agent(), b.start());
  }
};

// An allocation, in the order in which the API gives it.
struct AssignmentSet {
  std::set<v1::Assignment, ByAgentAndStart> stops;
  std::set<v1::Break, ByAgentAndStart> breaks;

  // These two are for an Allocation or an InstanceState.
  template <typename Message>
  void Add(const Message& message) {
    stops.insert(message.assignments().begin(), message.assignments().end());
    breaks.insert(message.breaks().begin(), message.breaks().end());
  }
  template <typename Message>
  void WriteTo(Message& out) const {
    out.mutable_assignments()->Assign(stops.begin(), stops.end());
    out.mutable_breaks()->Assign(breaks.begin(), breaks.end());
  }
  size_t size() const { return stops.size() + breaks.size(); }
};

inline void ApplyUpdate(const v1::WatchAllocationResponse& update, AssignmentSet& assignments) {
  for (const v1::Assignment& assignment : update.removed()) assignments.stops.erase(assignment);
  assignments.stops.insert(update.added().begin(), update.added().end());
  for (const v1::Break& rest : update.removed_breaks()) assignments.breaks.erase(rest);
  assignments.breaks.insert(update.added_breaks().begin(), update.added_breaks().end());
}

}  // namespace muster
