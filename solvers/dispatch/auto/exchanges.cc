#include "solvers/dispatch/auto/exchanges.h"

#include <algorithm>

namespace muster::dispatch {

bool Exchanges::TryNeighbours(StopId seed, bool takes_tails, double allowance) {
  constexpr size_t kMaxTried = 16;
  constexpr size_t kLongestSegment = 3;
  const Plan::Place head = plan_.place(seed);
  if (head.vehicle == kNone) return false;
  const Route& own = plan_.route(head.vehicle);
  const Vehicle& own_vehicle = day_.vehicles[head.vehicle];
  if (head.position < own_vehicle.fixed_stops) return false;
  const std::span<const Neighbour> neighbours = guides_.neighbours.Of(seed);
  for (const auto [stop, trip] : neighbours.first(std::min(neighbours.size(), kMaxTried))) {
    const Plan::Place next = plan_.place(stop);
    if (next.vehicle == kNone || next.vehicle == head.vehicle) continue;
    const Route& other = plan_.route(next.vehicle);
    const Vehicle& other_vehicle = day_.vehicles[next.vehicle];
    ++checks_;
    if (next.position <= other_vehicle.fixed_stops ||
        own.slots[head.position].earliest_end + trip > day_.stops[stop].latest)
      continue;
    Part given{head.vehicle, head.position + 1, own.size() + 1};
    Part taken{next.vehicle, next.position, other.size() + 1};
    if (!takes_tails) {
      given.end = std::min(given.end, given.first + random_.Below(kLongestSegment + 1));
      taken.end = std::min(taken.end, taken.first + 1 + random_.Below(kLongestSegment));
    }
    const Seconds own_detour = Detour(given, taken, takes_tails);
    const Seconds other_detour = own_detour < kNoLimit ? Detour(taken, given, takes_tails) : kNoTrip;
    if (other_detour >= kNoLimit) continue;
    // The estimate leaves out time costs.
    const bool frees_a_vehicle = given.first == given.end && taken.end - taken.first == other.size();
    const double estimate = own_vehicle.travel_cost * static_cast<double>(own_detour) +
                            other_vehicle.travel_cost * static_cast<double>(other_detour) -
                            (frees_a_vehicle ? other_vehicle.use_cost : 0);
    if (estimate < allowance && MayTake(head.vehicle, taken) && MayTake(next.vehicle, given))
      return Swap(given, taken, allowance);
  }
  return false;
}

// The trips within the two parts are left out, since the exchange as a whole keeps them.
Seconds Exchanges::Detour(const Part& hole, const Part& part, bool is_tail) const {
  const Vehicle& vehicle = day_.vehicles[hole.vehicle];
  const Slot* const slots = plan_.route(hole.vehicle).slots.data();
  const Slot* const moved = plan_.route(part.vehicle).slots.data();
  const Slot& before = slots[hole.first - 1];
  const Slot& after = slots[hole.end];
  const Seconds old_links = after.trip + (hole.first < hole.end ? slots[hole.first].trip : 0);
  if (part.first == part.end) {
    const Seconds link = day_.Trip(vehicle, before.site, after.stop);
    return before.earliest_end + link > after.latest_start ? kNoTrip : link - old_links;
  }
  const Seconds link_in = day_.Trip(vehicle, before.site, moved[part.first].stop);
  Seconds time = before.earliest_end + link_in;
  if (is_tail && time > moved[part.first].latest_start) return kNoTrip;
  for (size_t i = part.first; i < part.end && !is_tail; ++i) {
    const Stop& stop = day_.stops[moved[i].stop];
    time = std::max(time + (i > part.first ? moved[i].trip : 0), stop.earliest);
    if (time > stop.latest) return kNoTrip;
    time += stop.duration;
  }
  const Seconds link_out = day_.Trip(vehicle, moved[part.end - 1].site, after.stop);
  return !is_tail && time + link_out > after.latest_start ? kNoTrip : link_in + link_out - old_links;
}

// The part must hold whole jobs, and none of a crew that the vehicle is in.
bool Exchanges::MayTake(VehicleId vehicle, const Part& part) const {
  for (size_t i = part.first; i < part.end; ++i) {
    const Stop& stop = day_.stops[plan_.route(part.vehicle).slots[i].stop];
    const Job& job = day_.jobs[stop.job];
    if (!day_.MayServe(vehicle, job) ||
        (stop.kind == StopKind::kDropOff && plan_.place(job.work).position < part.first))
      return false;
    const auto is_within = [&](StopId drop_off) {
      return plan_.place(drop_off).vehicle != kNone && plan_.place(drop_off).position < part.end;
    };
    if (stop.kind == StopKind::kPickUp && std::ranges::none_of(job.drop_offs, is_within)) return false;
    if (day_.request(stop.task).jobs.size() > 1 && plan_.IsInCrew(vehicle, stop.task)) return false;
  }
  return true;
}

bool Exchanges::Swap(const Part& a, const Part& b, double allowance) {
  const auto splice = [this](const Part& hole, const Part& part, std::vector<StopId>& stops) {
    const std::span<const Slot> own = plan_.route(hole.vehicle).visits();
    stops.clear();
    for (const std::span<const Slot> slots :
         {own.first(hole.first - 1), plan_.route(part.vehicle).visits().subspan(part.first - 1, part.end - part.first),
          own.subspan(hole.end - 1)}) {
      for (const Slot& slot : slots) stops.push_back(slot.stop);
    }
  };
  splice(a, b, first_route_);
  splice(b, a, second_route_);
  plan_.Exchange(a.vehicle, first_route_, b.vehicle, second_route_);
  if (!plan_.Update() && guides_.orders.ChangeOf(plan_).IsBelow(allowance)) return true;
  plan_.RollBack();
  return false;
}

}  // namespace muster::dispatch
