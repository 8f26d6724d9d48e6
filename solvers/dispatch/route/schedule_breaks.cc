// The part of Scheduler that places breaks.
#include <algorithm>

#include "solvers/dispatch/route/breaks.h"
#include "solvers/dispatch/route/schedule.h"

namespace muster::dispatch {

Fault Scheduler::TimeWithBreaks(const Vehicle& vehicle, Route& route, Seconds first_start, bool may_be_late) {
  labels_.assign(1, {.start = vehicle.ready});
  size_t begin = 0;  // The labels of the slot before.
  for (size_t i = 1; i < route.slots.size(); ++i) {
    const size_t end = labels_.size();
    const Seconds not_before = std::max(route.slots[i].not_before, i == 1 ? first_start : 0);
    for (size_t parent = begin; parent < end; ++parent) {
      Extend(vehicle, route, i, static_cast<int32_t>(parent), not_before, may_be_late, end);
    }
    if (labels_.size() == end) return {may_be_late ? Fault::kUnreachable : Fault::kBreak, i};
    begin = end;
  }
  // Where it is all the same, breaks are taken early, and so within the shift.
  const auto best = std::ranges::min_element(
      labels_.begin() + static_cast<ptrdiff_t>(begin), labels_.end(), {},
      [](const Label& label) { return std::tuple(label.cost, label.start, -static_cast<int>(label.taken)); });
  PlaceBreaks(vehicle, route, static_cast<int32_t>(best - labels_.begin()));
  return {};
}

// Adds the labels that take none, one or more of the next breaks on the way to the slot.
void Scheduler::Extend(const Vehicle& vehicle, const Route& route, size_t position, int32_t parent, Seconds not_before,
                       bool may_be_late, size_t first_rival) {
  constexpr double kLatenessWeight = 1e15;
  const Label from = labels_[parent];
  const Slot& slot = route.slots[position];
  const Stop& stop = day_.stops[slot.stop];
  const Seconds leaves = from.start + day_.stops[route.slots[position - 1].stop].duration;
  const Breaks breaks = vehicle.breaks;
  for (uint32_t taken = from.taken; taken <= breaks.size(); ++taken) {
    const Seconds ready = ReadyAfterLeg(leaves, slot.trip, breaks.subspan(from.taken, taken - from.taken));
    Label label{day_.StartAt(slot.stop, std::max(ready, not_before)), from.cost, taken, parent};
    if (label.start > (may_be_late ? kNoLimit : stop.latest)) return;
    if (ReadyAfterLeg(label.start + stop.duration, 0, breaks.subspan(taken)) == kTooLate) continue;
    if (stop.has_time_costs) {
      const Request& request = day_.RequestOf(slot.stop);
      label.cost += day_.tier_weights[request.tier] * StartCost(request.time_costs, label.start);
    }
    label.cost += kLatenessWeight * static_cast<double>(std::max<Seconds>(0, label.start - stop.latest));
    const auto beats = [](const Label& a, const Label& b) {
      return a.taken == b.taken && a.start <= b.start && a.cost <= b.cost;
    };
    const auto rivals = labels_.begin() + static_cast<ptrdiff_t>(first_rival);
    if (std::any_of(rivals, labels_.end(), [&](const Label& rival) { return beats(rival, label); })) continue;
    labels_.erase(std::remove_if(rivals, labels_.end(), [&](const Label& rival) { return beats(label, rival); }),
                  labels_.end());
    labels_.push_back(label);
  }
}

void Scheduler::PlaceBreaks(const Vehicle& vehicle, Route& route, int32_t last) const {
  route.pauses.assign(vehicle.breaks.size(), {.before = route.slots.size()});
  size_t position = route.slots.size();
  for (int32_t id = last; --position > 0; id = labels_[id].parent) {
    route.slots[position].start = labels_[id].start;
    for (size_t k = labels_[labels_[id].parent].taken; k < labels_[id].taken; ++k) route.pauses[k].before = position;
  }
  Seconds rested_at = 0;
  for (size_t k = 0; k < route.pauses.size(); ++k) {
    Pause& pause = route.pauses[k];
    const Slot& before = route.slots[pause.before - 1];
    pause.start = std::max({rested_at, before.start + day_.stops[before.stop].duration, vehicle.breaks[k].earliest});
    rested_at = pause.end = pause.start + vehicle.breaks[k].duration;
  }
}

void Scheduler::BoundWithBreaks(const Vehicle& vehicle, Route& route) const {
  const Breaks breaks = vehicle.breaks;
  const size_t states = breaks.size() + 1;
  const size_t last = route.slots.size() - 1;
  route.earliest_ends.assign((last + 1) * states, kTooLate);
  route.latest_starts.assign((last + 1) * states, kTooEarly);
  route.slots[0].earliest_end = route.earliest_ends[0] = vehicle.ready;
  for (size_t i = 1; i <= last; ++i) {
    Slot& slot = route.slots[i];
    const Stop& stop = day_.stops[slot.stop];
    slot.earliest_end = kTooLate;
    for (size_t taken = 0; taken < states; ++taken) {
      Seconds ready = kTooLate;
      for (size_t before = 0; before <= taken; ++before) {
        ready = std::min(ready, ReadyAfterLeg(route.earliest_ends[(i - 1) * states + before], slot.trip,
                                              breaks.subspan(before, taken - before)));
      }
      const Seconds start = day_.StartAt(slot.stop, std::max(ready, slot.not_before));
      if (start > stop.latest) continue;
      route.earliest_ends[i * states + taken] = start + stop.duration;
      slot.earliest_end = std::min(slot.earliest_end, start + stop.duration);
    }
  }
  for (size_t i = last + 1; i-- > 0;) {
    Slot& slot = route.slots[i];
    const Stop& stop = day_.stops[slot.stop];
    slot.latest_start = kTooEarly;
    for (size_t taken = 0; taken < states; ++taken) {
      Seconds end_by = i == last ? LatestDeparture(kNoLimit, 0, breaks.subspan(taken)) : kTooEarly;
      for (size_t after = taken; after < states && i < last; ++after) {
        end_by = std::max(end_by, LatestDeparture(route.latest_starts[(i + 1) * states + after],
                                                  route.slots[i + 1].trip, breaks.subspan(taken, after - taken)));
      }
      const Seconds start = day_.LatestStart(slot.stop, end_by - stop.duration);
      if (start < stop.earliest) continue;
      route.latest_starts[i * states + taken] = start;
      slot.latest_start = std::max(slot.latest_start, start);
    }
  }
}

}  // namespace muster::dispatch
