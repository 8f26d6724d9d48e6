// The part of Plan that spreads times between routes: see ties.h.
#include <algorithm>
#include <utility>

#include "solvers/dispatch/route/plan.h"
#include "solvers/dispatch/route/ties.h"

namespace muster::dispatch {

Plan::Failure Plan::UpdateWithTies() {
  if (std::exchange(is_loosened_, false)) Loosen();
  // As in Bellman and Ford's method, each round settles at least one more tie, unless they form a cycle.
  size_t tied = 0;
  size_t counted = 0;
  for (size_t round = 0; !dirty_.empty(); ++round) {
    std::ranges::sort(dirty_);  // The result must not depend on the order of the edits.
    copied_.assign(dirty_.begin(), dirty_.end());
    for (const VehicleId vehicle : copied_) {
      checks_ += routes_[vehicle].slots.size();
      if (const Fault fault = scheduler_.Schedule(day_.vehicles[vehicle], routes_[vehicle])) return {vehicle, fault};
    }
    for (; counted < touched_.size(); ++counted) {
      tied += std::ranges::count_if(routes_[touched_[counted]].visits(),
                                    [this](const Slot& slot) { return day_.stops[slot.stop].is_tied; });
    }
    if (round > tied + 1) return {dirty_[0], {Fault::kWindow, routes_[dirty_[0]].size()}};
    for (const VehicleId vehicle : dirty_) marks_[vehicle].is_dirty = false;
    dirty_.clear();
    for (const VehicleId vehicle : copied_) SpreadStarts(vehicle);
  }
  return {};
}

void Plan::SpreadStarts(VehicleId vehicle) {
  if (!routes_[vehicle].has_ties) return;
  for (size_t position = 1; position <= routes_[vehicle].size(); ++position) {
    Slot& slot = routes_[vehicle].slots[position];
    if (!day_.stops[slot.stop].is_tied || slot.start == slot.spread_start) continue;
    // A start that has risen can only push others, and one that has fallen can only be too early itself.
    const bool has_risen = slot.start > slot.spread_start;
    const bool may_be_early = !has_risen || slot.spread_start < 0;
    slot.spread_start = slot.start;
    const Request& request = day_.RequestOf(slot.stop);
    if (may_be_early && !(has_risen && request.together)) RaiseTied(request);
    if (has_risen) ForEachTied(day_, request, [this](const Request& other) { RaiseTied(other); });
  }
}

void Plan::RaiseTied(const Request& request) {
  const Seconds bound = TieBound(day_, request, [this](StopId stop) { return StartOf(stop); });
  for (const JobId job : request.jobs) {
    const StopId work = day_.jobs[job].work;
    if (work == kNone || places_[work].vehicle == kNone || StartOf(work) >= bound) continue;
    MarkDirty(places_[work].vehicle);
    routes_[places_[work].vehicle].slots[places_[work].position].not_before = bound;
  }
}

// Forgets the bounds that may have come from what was removed: those of every route that ties lead to from a changed
// one, if it has any.
void Plan::Loosen() {
  const auto loosen = [this](const Request& request) {
    for (const JobId job : request.jobs) {
      const StopId work = day_.jobs[job].work;
      if (work != kNone && places_[work].vehicle != kNone && slot(places_[work]).not_before > 0)
        MarkDirty(places_[work].vehicle);
    }
  };
  for (const TaskIndex task : touched_tasks_) ForEachTied(day_, day_.request(task), loosen);
  for (size_t i = 0; i < dirty_.size(); ++i) {  // NOLINT(modernize-loop-convert): the list grows.
    for (Slot& slot : routes_[dirty_[i]].slots) {
      slot.not_before = 0;
      if (day_.stops[slot.stop].is_tied) ForEachTied(day_, day_.RequestOf(slot.stop), loosen);
    }
  }
}

}  // namespace muster::dispatch
