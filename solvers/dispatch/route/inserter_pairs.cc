// The part of Inserter for a job with a pick-up and a drop-off. For each gap that can take the pick-up, it walks on
// along the route with the delay that this causes, and tries the drop-off in each gap that it reaches.
#include <algorithm>

#include "solvers/dispatch/route/inserter.h"
#include "solvers/dispatch/route/ties.h"

namespace muster::dispatch {

void Inserter::TryPairs(VehicleId id, StopId drop_off) {
  const Vehicle& vehicle = day_.vehicles[id];
  const Route& route = plan_.route(id);
  const Stop& pick_up = day_.stops[job_->work];
  load_ = vehicle.limits.empty() ? 0 : job_->LoadIn(vehicle.limits[0].dimension);
  const Seconds not_before =
      pick_up.is_tied ? TieBound(day_, day_.request(job_->task), [this](StopId stop) { return plan_.StartOf(stop); })
                      : 0;

  bool has_drop_off_trips = false;
  for (size_t after = vehicle.fixed_stops; after <= route.size() && route.slots[after].earliest_end <= pick_up.latest;
       ++after) {
    const Slot& from = route.slots[after];
    if (route.slots[after + 1].latest_start < pick_up.earliest + pick_up.duration) continue;
    if (!vehicle.limits.empty() && Exceeds(from.load + load_, vehicle.limits[0].most)) continue;
    const Seconds trip_in = day_.TripTo(vehicle, from.site, job_->work);
    const Seconds start = day_.StartAt(job_->work, std::max(from.earliest_end + trip_in, not_before));
    if (start > std::min(pick_up.latest, route.slots[after + 1].latest_start - pick_up.duration)) continue;
    if (!std::exchange(has_drop_off_trips, true)) MeasureDropOffs(id, drop_off, after);
    if (drop_off_trips_[after].least_detour >= kNoLimit) break;
    TryDropOffs({.vehicle = id, .stop = job_->work, .after = after, .drop_off = drop_off}, start, trip_in);
  }
  checks_ += route.size() + 1;
}

void Inserter::MeasureDropOffs(VehicleId id, StopId drop_off, size_t first_gap) {
  const Vehicle& vehicle = day_.vehicles[id];
  const Route& route = plan_.route(id);
  const Stop& drop = day_.stops[drop_off];
  if (drop_off_trips_.size() < route.size() + 2) drop_off_trips_.resize(route.size() + 2);
  drop_off_trips_[route.size() + 1].least_detour = kNoTrip;
  for (size_t gap = route.size() + 1; gap-- > first_gap;) {
    const Slot& from = route.slots[gap];
    const Slot& to = route.slots[gap + 1];
    DropOffTrips& trips = drop_off_trips_[gap];
    trips = {kNoTrip, kNoTrip, drop_off_trips_[gap + 1].least_detour};
    if (std::max(from.earliest_end, drop.earliest) > std::min(drop.latest, to.latest_start - drop.duration)) continue;
    trips.in = day_.TripTo(vehicle, from.site, drop_off);
    trips.out = day_.Trip(vehicle, drop_off, to.stop);
    // Where only the way from the pick-up leads to it, the gap is still of use.
    trips.least_detour = std::min(trips.least_detour, (trips.in < kNoTrip ? trips.in : 0) + trips.out - to.trip);
  }
  checks_ += route.size() + 1 - first_gap;
}

void Inserter::TryDropOffs(Insertion insertion, Seconds start, Seconds trip_in) {
  const Vehicle& vehicle = day_.vehicles[insertion.vehicle];
  const Route& route = plan_.route(insertion.vehicle);
  const Stop& pick_up = day_.stops[insertion.stop];
  const Stop& drop = day_.stops[insertion.drop_off];
  const Seconds work = pick_up.duration + drop.duration;
  const bool is_timed = day_.timed_stops > 0;
  double other_costs = delay_.CostOf(insertion.stop, start);
  if (insertion.after == 0 && orders_ != nullptr) {
    other_costs += orders_->WeightedCharge(insertion.vehicle, insertion.stop) -
                   orders_->WeightedCharge(insertion.vehicle, route.slots[1].stop);
  }
  // The vehicle gets to the drop-off at `arrival`, and has made this much of a detour by the end of the gap.
  const auto try_gap = [&](size_t gap, Seconds arrival, Seconds detour) {
    insertion.cost = other_costs + VehicleCostOf(vehicle, route, detour, work);
    if (insertion.cost >= best_.cost) return;
    const Seconds drop_start = day_.StartAt(insertion.drop_off, arrival);
    const Seconds next_arrival = drop_start + drop.duration + drop_off_trips_[gap].out;
    if (drop_start > drop.latest || next_arrival > route.slots[gap + 1].latest_start) return;
    if (is_timed) insertion.cost += delay_.AlongRoute(route, gap + 1, next_arrival, best_.cost - insertion.cost);
    insertion.drop_off_after = gap;
    Offer(insertion, !vehicle.breaks.empty() || vehicle.max_duty < kNoLimit);
  };

  const Slot& next = route.slots[insertion.after + 1];
  const StopId site = pick_up.is_nowhere ? route.slots[insertion.after].site : insertion.stop;
  Seconds time = start + pick_up.duration;
  const Seconds carry = day_.Trip(vehicle, site, insertion.drop_off);
  try_gap(insertion.after, time + carry, trip_in + carry + drop_off_trips_[insertion.after].out - next.trip);

  Seconds trip = day_.Trip(vehicle, site, next.stop);
  const Seconds detour = trip_in + trip - next.trip;
  for (size_t gap = insertion.after + 1; gap <= route.size(); trip = route.slots[++gap].trip) {
    const Slot& slot = route.slots[gap];
    const DropOffTrips& trips = drop_off_trips_[gap];
    if (trips.least_detour >= kNoLimit ||
        other_costs + VehicleCostOf(vehicle, route, detour + trips.least_detour, work) >= best_.cost)
      return;
    const Seconds delayed = day_.StartAt(slot.stop, std::max(time + trip, slot.not_before));
    if (delayed > slot.latest_start || (!vehicle.limits.empty() && Exceeds(slot.load + load_, vehicle.limits[0].most)))
      return;
    if (is_timed && delayed > slot.start)
      other_costs += delay_.CostOf(slot.stop, delayed) - delay_.CostOf(slot.stop, slot.start);
    time = delayed + day_.stops[slot.stop].duration;
    ++checks_;
    try_gap(gap, time + trips.in, detour + trips.in + trips.out - route.slots[gap + 1].trip);
  }
}

}  // namespace muster::dispatch
