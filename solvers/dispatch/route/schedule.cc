#include "solvers/dispatch/route/schedule.h"

#include <algorithm>

#include "solvers/base/assert.h"

namespace muster::dispatch {
namespace {

// The last moment to leave and still start the first stop as scheduled.
Seconds LatestSettingOut(const Route& route) {
  Seconds time = route.slots[1].start;
  Seconds to_drive = route.slots[1].trip;
  for (size_t i = route.pauses.size(); i-- > 0;) {
    const Pause& pause = route.pauses[i];
    if (pause.before != 1) continue;
    if (time - pause.end >= to_drive) break;
    to_drive -= time - pause.end;
    time = pause.start;
  }
  return time - to_drive;
}

}  // namespace

Fault Scheduler::Run(const Vehicle& vehicle, Route& route, bool may_be_late) {
  MUSTER_ASSERT(route.slots.front().stop == vehicle.start && route.slots.back().stop == vehicle.end);
  route.is_broken = true;
  if (const Fault fault = Measure(vehicle, route)) return fault;
  if (const Fault fault = may_be_late ? Fault() : CheckLoads(vehicle, route)) return fault;
  if (const Fault fault = Time(vehicle, route, 0, may_be_late)) return fault;
  Bound(vehicle, route);
  if (vehicle.max_duty < kNoLimit && !route.empty()) {
    if (const Fault fault = KeepToMaxDuty(vehicle, route)) {
      if (!may_be_late) return fault;
      Time(vehicle, route, 0, true);
      route.leaves_at = LatestSettingOut(route);
    }
  }
  // A vehicle that serves nothing owes no breaks.
  if (route.empty() && !vehicle.has_served) route.pauses.clear();
  Price(vehicle, route);
  route.is_broken = false;
  return {};
}

// Fills in the trips, and what does not depend on the times.
Fault Scheduler::Measure(const Vehicle& vehicle, Route& route) const {
  Slot* const slots = route.slots.data();
  const size_t count = route.slots.size();
  const bool measures_all = day_.nowhere_stops > 0;
  if (route.as_of != day_.problem.now || count == 2) slots[1].trip = Slot::kUnmeasured;
  route.as_of = day_.problem.now;
  const int dimension = vehicle.limits.empty() ? 0 : vehicle.limits[0].dimension;
  Seconds driving = 0;
  Seconds busy = 0;
  double change = 0;  // Of the load, since the start.
  double deliveries = 0;
  bool has_pick_ups = false;
  bool has_ties = false;
  slots[0].load = 0;
  for (size_t i = 1; i < count; ++i) {
    Slot& slot = slots[i];
    const Stop& stop = day_.stops[slot.stop];
    if (slot.trip == Slot::kUnmeasured || measures_all) {
      slot.site = stop.is_nowhere ? slots[i - 1].site : slot.stop;
      slot.trip = day_.Trip(vehicle, slots[i - 1].site, slot.stop);
    }
    // The way home costs only for a vehicle that has been sent out, and can get there.
    if (count == 2 && (!vehicle.has_set_out || slot.trip >= kNoTrip)) slot.trip = 0;
    if (slot.trip >= kNoTrip) return {Fault::kUnreachable, i};
    driving += slot.trip;
    slot.busy = busy += slot.trip + stop.duration;
    const double load = dimension == 0 || stop.job == kNone ? stop.load : day_.jobs[stop.job].LoadIn(dimension);
    slot.load = change += stop.kind == StopKind::kPickUp ? load : -load;
    deliveries += stop.kind == StopKind::kWork ? load : 0;
    has_pick_ups |= stop.kind > StopKind::kWork;
    has_ties |= stop.is_tied;
  }
  // Nothing is left on board at the end.
  for (size_t i = 0; i < count; ++i) slots[i].load -= change;
  route.driving = driving;
  route.deliveries = deliveries;
  route.has_pick_ups = has_pick_ups;
  route.has_ties = has_ties;
  return {};
}

Scheduler::Loads Scheduler::LoadsOf(const Route& route, int dimension) const {
  Loads loads;
  double change = 0;
  for (size_t i = 1; i <= route.size(); ++i) {
    const Stop& stop = day_.stops[route.slots[i].stop];
    const double load = day_.jobs[stop.job].LoadIn(dimension);
    change += stop.kind == StopKind::kPickUp ? load : -load;
    loads.deliveries += stop.kind == StopKind::kWork ? load : 0;
    if (change > loads.peak) {
      loads.peak = change;
      loads.peak_position = i;
    }
  }
  loads.peak -= change;
  return loads;
}

Fault Scheduler::CheckLoads(const Vehicle& vehicle, const Route& route) const {
  for (const LoadLimit& limit : vehicle.limits) {
    const bool is_measured = &limit == vehicle.limits.data() && !route.has_pick_ups;
    const Loads loads = is_measured ? Loads{route.deliveries, route.deliveries} : LoadsOf(route, limit.dimension);
    if (Exceeds(loads.deliveries, limit.most_deliveries)) return {Fault::kLoad, route.size()};
    if (Exceeds(loads.peak, limit.most))
      return {Fault::kLoad, loads.peak_position > 0 ? loads.peak_position : route.size()};
  }
  return {};
}

Fault Scheduler::Time(const Vehicle& vehicle, Route& route, Seconds first_start, bool may_be_late) {
  Slot* const slots = route.slots.data();
  route.pauses.clear();
  route.leaves_at = slots[0].start = vehicle.ready;
  if (!vehicle.breaks.empty()) return TimeWithBreaks(vehicle, route, first_start, may_be_late);
  Seconds time = std::max(vehicle.ready, first_start - slots[1].trip);
  for (size_t i = 1, count = route.slots.size(); i < count; ++i) {
    Slot& slot = slots[i];
    const Stop& stop = day_.stops[slot.stop];
    slot.start = day_.StartAt(slot.stop, std::max(time + slot.trip, slot.not_before));
    if (slot.start > stop.latest && (!may_be_late || slot.start > kNoLimit)) {
      return {may_be_late ? Fault::kUnreachable : i + 1 == count ? Fault::kShift : Fault::kWindow, i};
    }
    time = slot.start + stop.duration;
  }
  return {};
}

Fault Scheduler::KeepToMaxDuty(const Vehicle& vehicle, Route& route) {
  constexpr int kMaxSteps = 16;
  constexpr int kExactSteps = 3;
  const Fault too_long{Fault::kShift, route.slots.size() - 1};
  if (route.slots.back().busy > vehicle.max_duty) return too_long;
  const auto excess = [&] {
    route.leaves_at = LatestSettingOut(route);
    return route.back_at() - route.leaves_at - vehicle.max_duty;
  };
  if (excess() <= 0) return {};
  for (int step = 0; step < kMaxSteps; ++step) {
    // No first start below `low` will do. A break that falls before setting out shortens the duty at a stroke.
    Seconds low = route.slots[1].start + (vehicle.breaks.empty() ? excess() : 1);
    Seconds high = route.slots[1].start + std::min(excess() << std::max(0, step - kExactSteps), kLatestTime);
    Fault fault = Time(vehicle, route, high, false);
    if (!fault && excess() > 0) continue;
    // A growing step may have gone too far, and by how much would depend on when the route was scheduled.
    const bool may_overshoot = low < high;
    while (low < high) {
      const Seconds middle = low + (high - low) / 2;
      if (Time(vehicle, route, middle, false) || excess() <= 0) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    if (may_overshoot) fault = Time(vehicle, route, high, false);
    return fault || excess() > 0 ? too_long : Fault();
  }
  return too_long;
}

void Scheduler::Bound(const Vehicle& vehicle, Route& route) const {
  if (!vehicle.breaks.empty()) return BoundWithBreaks(vehicle, route);
  Slot* const slots = route.slots.data();
  Seconds end_by = kNoLimit;
  for (size_t i = route.slots.size(); i-- > 0;) {
    Slot& slot = slots[i];
    const Seconds duration = day_.stops[slot.stop].duration;
    slot.earliest_end = slot.start + duration;
    slot.latest_start = day_.LatestStart(slot.stop, end_by - duration);
    end_by = slot.latest_start - slot.trip;
  }
}

void Scheduler::Price(const Vehicle& vehicle, Route& route) const {
  route.cost = {VehicleCost(vehicle, !route.empty(), route.driving, route.slots.back().busy - route.driving)};
  if (day_.timed_stops == 0) return;
  for (const Slot& slot : route.visits()) {
    if (!day_.stops[slot.stop].has_time_costs) continue;
    const Request& request = day_.RequestOf(slot.stop);
    route.cost[request.tier] += StartCost(request.time_costs, slot.start);
  }
}

Seconds ArrivalAt(const Day& day, const Route& route, size_t position) {
  const Slot& before = route.slots[position - 1];
  Seconds time = position == 1 ? route.leaves_at : before.start + day.stops[before.stop].duration;
  Seconds to_drive = route.slots[position].trip;
  for (const Pause& pause : route.pauses) {
    if (pause.before != position || pause.end <= time) continue;
    if (time + to_drive <= pause.start) break;
    to_drive -= std::max<Seconds>(0, pause.start - time);
    time = pause.end;
  }
  return time + to_drive;
}

}  // namespace muster::dispatch
