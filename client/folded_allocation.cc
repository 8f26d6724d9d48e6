#include "client/folded_allocation.h"

#include <tuple>

namespace muster {

bool FoldedAllocation::ByAgentThenStart::operator()(const v1::Assignment& a, const v1::Assignment& b) const {
  const auto key = [](const v1::Assignment& it) {
    return std::tuple<const std::string&, double, bool, double, uint32_t, const std::string&>(
        it.agent(), it.start(), it.has_end(), it.end(), it.order(), it.task());
  };
  return key(a) < key(b);
}

bool FoldedAllocation::ByAgentThenStart::operator()(const v1::Break& a, const v1::Break& b) const {
  return std::forward_as_tuple(a.agent(), a.start()) < std::forward_as_tuple(b.agent(), b.start());
}

bool FoldedAllocation::Apply(const v1::WatchAllocationResponse& update) {
  if (update.snapshot()) {
    assignments_.clear();
    breaks_.clear();
    epoch_ = update.epoch();
  } else if (sequence() == 0 || update.previous_sequence() != sequence() || update.epoch() != epoch_ ||
             !Remove(update.removed())) {
    return false;
  }
  assignments_.insert(update.added().begin(), update.added().end());
  for (const v1::Break& rest : update.removed_breaks()) breaks_.erase(rest);
  breaks_.insert(update.added_breaks().begin(), update.added_breaks().end());

  totals_.Clear();
  totals_.set_objective(update.objective());
  if (update.has_bound()) totals_.set_bound(update.bound());
  if (update.has_approximation_ratio()) totals_.set_approximation_ratio(update.approximation_ratio());
  *totals_.mutable_uncontainable() = update.uncontainable();
  if (update.has_fault()) *totals_.mutable_fault() = update.fault();
  *totals_.mutable_stats() = update.total_stats();
  *totals_.mutable_counts() = update.counts();
  totals_.set_revision(update.revision());
  totals_.set_sequence(update.sequence());
  totals_.set_time(update.time());
  totals_.set_solver(update.solver());
  return true;
}

bool FoldedAllocation::Remove(const google::protobuf::RepeatedPtrField<v1::Assignment>& removed) {
  for (auto next = removed.begin(); next != removed.end(); ++next) {
    const auto found = assignments_.find(*next);
    if (found == assignments_.end()) {
      assignments_.insert(removed.begin(), next);
      return false;
    }
    assignments_.erase(found);
  }
  return true;
}

v1::Allocation FoldedAllocation::ToAllocation() const {
  v1::Allocation allocation = totals_;
  allocation.mutable_assignments()->Add(assignments_.begin(), assignments_.end());
  allocation.mutable_breaks()->Add(breaks_.begin(), breaks_.end());
  return allocation;
}

}  // namespace muster
