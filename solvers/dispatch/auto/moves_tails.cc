// The part of Moves that swaps the tails of two routes.
#include <algorithm>

#include "solvers/dispatch/auto/moves.h"

namespace muster::dispatch {

// Tries the seed's neighbours in turn, each as the stop that follows it.
bool Moves::SwapTails(StopId seed, double allowance) {
  constexpr size_t kMaxTried = 16;
  const Plan::Place head = plan_.place(seed);
  if (head.vehicle == kNone) return false;
  const std::span<const StopId> neighbours = guides_.neighbours.Of(seed);
  for (const StopId stop : neighbours.first(std::min(neighbours.size(), kMaxTried))) {
    const Plan::Place tail = plan_.place(stop);
    if (tail.vehicle != kNone && tail.vehicle != head.vehicle && SwapTails(head, tail, allowance)) return true;
  }
  return false;
}

// The first route keeps its stops up to `head`, and goes on with the second's from `tail`. The second gets the rest.
bool Moves::SwapTails(Plan::Place head, Plan::Place tail, double allowance) {
  ++checks_;
  const Route& first = plan_.route(head.vehicle);
  const Route& second = plan_.route(tail.vehicle);
  const Vehicle& first_vehicle = day_.vehicles[head.vehicle];
  const Vehicle& second_vehicle = day_.vehicles[tail.vehicle];
  if (head.position < first_vehicle.fixed_stops || tail.position <= second_vehicle.fixed_stops) return false;
  const Slot& first_cut = first.slots[head.position];
  const Slot& first_rest = first.slots[head.position + 1];
  const Slot& second_cut = second.slots[tail.position - 1];
  const Slot& second_rest = second.slots[tail.position];
  const Seconds first_link = day_.Trip(first_vehicle, first_cut.site, second_rest.stop);
  if (first_cut.earliest_end + first_link > second_rest.latest_start) return false;
  const Seconds second_link = day_.Trip(second_vehicle, second_cut.site, first_rest.stop);
  if (second_cut.earliest_end + second_link > first_rest.latest_start) return false;

  // The estimate leaves out time costs, and what differs between the two vehicles but their bases.
  const bool first_has_tail = head.position < first.size();
  const StopId first_last = first_has_tail ? first.slots[first.size()].site : second_cut.site;
  const StopId second_last = second.slots[second.size()].site;
  const Seconds ways_home = day_.Trip(first_vehicle, second_last, first_vehicle.end) +
                            day_.Trip(second_vehicle, first_last, second_vehicle.end) - first.slots.back().trip -
                            second.slots.back().trip;
  const Seconds detour =
      first_link - second_rest.trip + (first_has_tail ? second_link - first_rest.trip : 0) + ways_home;
  const double saved = !first_has_tail && tail.position == 1 ? second_vehicle.use_cost : 0;
  if (first_vehicle.travel_cost * static_cast<double>(detour) - saved >= allowance) return false;
  if (!MayTakeTail(head.vehicle, second, tail.position) || !MayTakeTail(tail.vehicle, first, head.position + 1))
    return false;

  const auto join = [](std::span<const Slot> front, std::span<const Slot> back, std::vector<StopId>& stops) {
    stops.clear();
    for (const std::span<const Slot> part : {front, back}) {
      for (const Slot& slot : part) stops.push_back(slot.stop);
    }
  };
  join(first.visits().first(head.position), second.visits().subspan(tail.position - 1), first_route_);
  join(second.visits().first(tail.position - 1), first.visits().subspan(head.position), second_route_);
  checks_ += first_route_.size() + second_route_.size();
  plan_.Clear(tail.vehicle);
  plan_.Assign(head.vehicle, first_route_);
  plan_.Assign(tail.vehicle, second_route_);
  if (!plan_.Update() && guides_.orders.ChangeOf(plan_).IsBelow(allowance)) return true;
  plan_.RollBack();
  return false;
}

// The tail must hold whole jobs, and none of a crew that the vehicle is in.
bool Moves::MayTakeTail(VehicleId vehicle, const Route& route, size_t from) const {
  int on_board = 0;
  for (const Slot& slot : route.visits().subspan(from - 1)) {
    const Stop& stop = day_.stops[slot.stop];
    on_board += stop.kind == StopKind::kPickUp ? 1 : stop.kind == StopKind::kDropOff ? -1 : 0;
    if (on_board < 0 || !day_.MayServe(vehicle, day_.jobs[stop.job])) return false;
    if (day_.request(stop.task).jobs.size() > 1 && plan_.IsInCrew(vehicle, stop.task)) return false;
  }
  return on_board == 0;
}

}  // namespace muster::dispatch
