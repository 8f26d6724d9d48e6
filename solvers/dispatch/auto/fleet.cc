#include "solvers/dispatch/auto/fleet.h"

#include <algorithm>
#include <bit>

#include "absl/container/flat_hash_map.h"
#include "solvers/base/random.h"

namespace muster::dispatch {
namespace {

// Two vehicles that differ but share a hash only make the search miss one of them.
uint64_t HashOf(const Day& day, const Vehicle& vehicle) {
  uint64_t hash = vehicle.skills;
  const auto add = [&hash](auto... numbers) {
    ((hash = Mix(hash, std::bit_cast<uint64_t>(static_cast<double>(numbers)))), ...);
  };
  for (const StopId stop : {vehicle.start, vehicle.end}) {
    const Waypoint& at = day.waypoints[stop];
    add(at.point[0], at.point[1], at.point[2], at.behind.place, at.behind.seconds, at.ahead.place);
  }
  add(vehicle.ready, day.stops[vehicle.end].latest, vehicle.max_duty, vehicle.has_served, vehicle.has_set_out,
      vehicle.busy_before);
  add(vehicle.travel_cost, vehicle.use_cost, vehicle.balance_cost, vehicle.traveller.speed());
  for (const LoadLimit& limit : vehicle.limits) add(limit.dimension, limit.most, limit.most_deliveries);
  for (const BreakRule& rule : vehicle.breaks) add(rule.earliest, rule.latest, rule.duration);
  return hash;
}

}  // namespace

void Fleet::Classify() {
  ++epoch_;
  types_.clear();
  all_types_.clear();
  absl::flat_hash_map<uint64_t, uint32_t> numbers;
  for (VehicleId id = 0; id < std::ssize(day_.vehicles); ++id) {
    if (!day_.vehicles[id].takes_work) continue;
    const uint64_t hash = Mix(HashOf(day_, day_.vehicles[id]), StableHash(day_.problem.agents[AgentOf(id)].profile));
    const auto [entry, is_new] = numbers.try_emplace(hash, types_.size());
    if (is_new) {
      all_types_.push_back(entry->second);
      types_.emplace_back();
    }
    types_[entry->second].vehicles.push_back(id);
  }
}

std::span<const uint32_t> Fleet::TypesNear(StopId stop) {
  if (std::exchange(is_stale_, false)) Classify();
  if (types_.size() <= kNearTypes) return all_types_;
  if (near_.size() < day_.stops.size()) near_.resize(day_.stops.size());
  Near& near = near_[stop];
  const Stop& terms = day_.stops[stop];
  if (near.epoch == epoch_ && near.serial == terms.serial) return near.types;
  near = {epoch_, terms.serial};
  const TimeCosts& costs = day_.RequestOf(stop).time_costs;
  ranked_.clear();
  for (const uint32_t type : all_types_) {
    const Vehicle& vehicle = day_.vehicles[types_[type].vehicles[0]];
    if ((day_.jobs[terms.job].skills & ~vehicle.skills) != 0) continue;
    const Seconds trip_in = day_.Trip(vehicle, vehicle.start, stop);
    const Seconds trip_out = day_.Trip(vehicle, stop, vehicle.end);
    const Seconds start = day_.StartAt(stop, vehicle.ready + trip_in);
    if (start > terms.latest || start + terms.duration + trip_out > day_.stops[vehicle.end].latest) continue;
    ranked_.emplace_back(vehicle.travel_cost * static_cast<double>(trip_in + trip_out) +
                             (terms.has_time_costs ? StartCost(costs, start) : 0),
                         type);
  }
  const auto last = ranked_.begin() + static_cast<ptrdiff_t>(std::min(ranked_.size(), kNearTypes));
  std::ranges::partial_sort(ranked_, last);
  for (auto entry = ranked_.begin(); entry != last; ++entry) near.types.push_back(entry->second);
  return near.types;
}

// A large type is searched a part at a time, since all of it may be in use.
VehicleId Fleet::Spare(uint32_t number, const Plan& plan) {
  constexpr size_t kMaxLooks = 8;
  Type& type = types_[number];
  for (size_t look = std::min(kMaxLooks, type.vehicles.size() - 1);
       look > 0 && !plan.route(type.vehicles[type.spare]).empty(); --look) {
    if (++type.spare == type.vehicles.size()) type.spare = 0;
  }
  return type.vehicles[type.spare];
}

}  // namespace muster::dispatch
