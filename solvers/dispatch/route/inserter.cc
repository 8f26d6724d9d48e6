#include "solvers/dispatch/route/inserter.h"

#include <algorithm>
#include <numeric>

#include "solvers/dispatch/route/breaks.h"

namespace muster::dispatch {

void Inserter::OrderCrew(std::vector<JobId>& jobs) {
  if (random_ != nullptr) return random_->Shuffle(jobs);
  std::ranges::sort(jobs, {}, [this](JobId id) {
    const Job& job = day_.jobs[id];
    const auto qualified = std::ranges::count_if(day_.vehicles, [&job](const Vehicle& vehicle) {
      return vehicle.takes_work && (job.skills & ~vehicle.skills) == 0;
    });
    return std::tuple(job.claim == Claim::kFree, qualified, id);
  });
}

void Inserter::Start(JobId job, double limit) {
  job_ = &day_.jobs[job];
  has_crewmates_ = day_.request(job_->task).jobs.size() > 1;
  best_ = {.cost = limit};
  excluded_.clear();
  standings_.resize(day_.vehicles.size());
  ++search_;
}

bool Inserter::MayServe(VehicleId id) const {
  const Route& route = plan_.route(id);
  if (!day_.MayServe(id, *job_) || route.is_broken || (has_crewmates_ && plan_.IsInCrew(id, job_->task))) return false;
  const Vehicle& vehicle = day_.vehicles[id];
  if (vehicle.limits.empty() || !job_->drop_offs.empty()) return true;
  return !Exceeds(route.deliveries + job_->LoadIn(vehicle.limits[0].dimension), vehicle.limits[0].most_deliveries);
}

[[gnu::always_inline]] inline void Inserter::TryGap(VehicleId id, const Vehicle& vehicle, const Route& route,
                                                    StopId stop, size_t after) {
  const Stop& terms = day_.stops[stop];
  const Slot& from = route.slots[after];
  const Slot& to = route.slots[after + 1];
  if (std::max(from.earliest_end, terms.earliest) > std::min(terms.latest, to.latest_start - terms.duration)) return;
  const Seconds trip_in = day_.TripTo(vehicle, from.site, stop);
  const Seconds trip_out = day_.Trip(vehicle, terms.is_nowhere ? from.site : stop, to.stop);
  const Seconds start = std::max(from.earliest_end + trip_in, terms.earliest);
  if (start > std::min(terms.latest, to.latest_start - terms.duration - trip_out)) return;
  const double cost = VehicleCostOf(vehicle, route, trip_in + trip_out - to.trip, terms.duration);
  // Going back to its order takes a vehicle's switching cost away.
  if (cost < best_.cost || after == 0)
    Examine({.vehicle = id, .stop = stop, .after = after, .cost = cost}, start, trip_in, trip_out);
}

void Inserter::TryRoute(VehicleId id) {
  Standing& standing = StandingOf(id);
  if (!standing.may_serve || std::exchange(standing.is_tried, true)) return;
  const Vehicle& vehicle = day_.vehicles[id];
  const Route& route = plan_.route(id);
  if (job_->work != kNone && !job_->drop_offs.empty()) {
    for (const StopId drop_off : job_->drop_offs) TryPairs(id, drop_off);
    return;
  }
  for (const StopId stop :
       job_->work != kNone ? std::span(&job_->work, 1) : std::span(job_->drop_offs.data(), job_->drop_offs.size())) {
    const Seconds latest = day_.stops[stop].latest;
    size_t after = vehicle.fixed_stops;
    for (; after <= route.size() && route.slots[after].earliest_end <= latest; ++after)
      TryGap(id, vehicle, route, stop, after);
    checks_ += after + 1 - vehicle.fixed_stops;
  }
}

void Inserter::TryEnds(VehicleId id) {
  if (!job_->drop_offs.empty()) return TryRoute(id);
  if (const Standing& standing = StandingOf(id); !standing.may_serve || standing.is_tried) return;
  const Vehicle& vehicle = day_.vehicles[id];
  const Route& route = plan_.route(id);
  TryGap(id, vehicle, route, job_->work, route.size());
  if (vehicle.fixed_stops < route.size()) TryGap(id, vehicle, route, job_->work, vehicle.fixed_stops);
  checks_ += 2;
}

// In batches: a pass without branches keeps the gaps that could be the best, and only those are then measured.
void Inserter::TryBeside(std::span<const Neighbour> neighbours) {
  constexpr size_t kBatch = 8;
  const StopId work = job_->work;
  const Seconds earliest = day_.stops[work].earliest;
  const Seconds latest = day_.stops[work].latest;
  const Seconds duration = day_.stops[work].duration;
  const uint64_t skills = job_->skills;
  const Request& request = day_.request(job_->task);
  const double wait_cost = request.time_costs.wait * day_.tier_weights[request.tier];
  const Seconds since = request.time_costs.since;
  std::array<Plan::Place, 2 * kBatch + 1> gaps;
  for (size_t first = 0; first < neighbours.size(); first += kBatch) {
    checks_ += 2 * std::min(kBatch, neighbours.size() - first);
    size_t count = 0;
    for (const auto [neighbour, trip] : neighbours.subspan(first, std::min(kBatch, neighbours.size() - first))) {
      const auto [id, position] = plan_.place(neighbour);
      if (id == kNone) continue;
      const Vehicle& vehicle = day_.vehicles[id];
      const Slot* const slot = &plan_.route(id).slots[position];
      const bool is_able = (skills & ~vehicle.skills) == 0;
      // A gap whose far end is nearer than the neighbour has been tried from that end. So both new trips take at least
      // as long as that to the neighbour.
      const auto keep = [&, near = Seconds{trip}](const Slot& from, const Slot& to, Plan::Place gap) {
        gaps[count] = gap;
        const Seconds start = std::max(from.earliest_end + near, earliest);
        const double cost = vehicle.travel_cost * static_cast<double>(2 * near - to.trip) +
                            wait_cost * static_cast<double>(start - since);
        count += static_cast<size_t>(is_able & (cost < best_.cost) & (start + duration + near <= to.latest_start) &
                                     (start <= latest));
      };
      keep(slot[0], slot[1], {id, position});
      keep(slot[-1], slot[0], {id, position - 1});
    }
    for (const auto [id, after] : std::span(gaps).first(count)) {
      if (StandingOf(id).may_serve && after >= day_.vehicles[id].fixed_stops)
        TryGap(id, day_.vehicles[id], plan_.route(id), work, after);
    }
  }
}

void Inserter::TryRoutesOf(std::span<const Neighbour> neighbours, size_t most) {
  for (const Neighbour& neighbour : neighbours) {
    const VehicleId id = plan_.place(neighbour.stop).vehicle;
    if (id == kNone || !StandingOf(id).may_serve || StandingOf(id).is_tried) continue;
    TryRoute(id);
    if (--most == 0) return;
  }
}

void Inserter::Examine(Insertion insertion, Seconds start, Seconds trip_in, Seconds trip_out) {
  const Vehicle& vehicle = day_.vehicles[insertion.vehicle];
  const Route& route = plan_.route(insertion.vehicle);
  const Stop& stop = day_.stops[insertion.stop];
  if (insertion.after == 0 && orders_ != nullptr) {
    insertion.cost += orders_->WeightedCharge(insertion.vehicle, insertion.stop) -
                      orders_->WeightedCharge(insertion.vehicle, route.slots[1].stop);
  }
  if (insertion.cost + delay_.CostOf(insertion.stop, start) >= best_.cost) return;
  start = day_.StartAt(insertion.stop, start);
  if (start > std::min(stop.latest, route.slots[insertion.after + 1].latest_start - stop.duration - trip_out)) return;
  const bool has_breaks = !vehicle.breaks.empty();
  const bool has_max_duty = vehicle.max_duty < kNoLimit;
  if (has_max_duty && !FitsMaxDuty(insertion, start, trip_in, trip_out)) return;
  if (has_breaks && !FitsAmongBreaks(insertion, trip_in, trip_out)) return;
  if (!vehicle.limits.empty() && (route.has_pick_ups || stop.kind == StopKind::kUnload) && !FitsOnBoard(insertion))
    return;
  if (day_.tied_stops > 0) {
    insertion.cost += delay_.WithTies(insertion, start, trip_in, trip_out, best_.cost - insertion.cost);
  } else if (day_.timed_stops > 0) {
    insertion.cost += delay_.CostOf(insertion.stop, start);
    insertion.cost +=
        delay_.AlongRoute(route, insertion.after + 1, start + stop.duration + trip_out, best_.cost - insertion.cost);
  }
  const bool is_estimate =
      ((has_breaks || has_max_duty) && day_.timed_stops > 0) || (has_max_duty && (has_breaks || stop.has_gaps));
  Offer(insertion, is_estimate);
}

bool Inserter::FitsAmongBreaks(const Insertion& insertion, Seconds trip_in, Seconds trip_out) const {
  const Breaks breaks = day_.vehicles[insertion.vehicle].breaks;
  const Route& route = plan_.route(insertion.vehicle);
  const Stop& stop = day_.stops[insertion.stop];
  const size_t states = breaks.size() + 1;
  const Seconds* const ends = &route.earliest_ends[insertion.after * states];
  const Seconds* const starts = &route.latest_starts[(insertion.after + 1) * states];
  for (size_t taken = 0; taken < states; ++taken) {
    Seconds ready = kTooLate;
    for (size_t before = 0; before <= taken; ++before)
      ready = std::min(ready, ReadyAfterLeg(ends[before], trip_in, breaks.subspan(before, taken - before)));
    const Seconds start = day_.StartAt(insertion.stop, ready);
    for (size_t after = taken; after < states && start <= stop.latest; ++after) {
      if (ReadyAfterLeg(start + stop.duration, trip_out, breaks.subspan(taken, after - taken)) <= starts[after])
        return true;
    }
  }
  return false;
}

// The shortest duty is the greater of the travel and work, and of the earliest return less the latest departure.
bool Inserter::FitsMaxDuty(const Insertion& insertion, Seconds start, Seconds trip_in, Seconds trip_out) const {
  const Route& route = plan_.route(insertion.vehicle);
  const Stop& stop = day_.stops[insertion.stop];
  const Slot& from = route.slots[insertion.after];
  const Slot& to = route.slots[insertion.after + 1];
  const Seconds busy_before = from.busy + trip_in;
  const Seconds busy_after = stop.duration + trip_out + route.slots.back().busy - from.busy - to.trip;
  const Seconds latest_start = std::min(stop.latest, to.latest_start - trip_out - stop.duration);
  const Seconds leaves_by = std::min(route.slots[0].latest_start, latest_start - busy_before);
  const Seconds back_at = std::max(route.slots.back().earliest_end, start + busy_after);
  return std::max(busy_before + busy_after, back_at - leaves_by) <= day_.vehicles[insertion.vehicle].max_duty;
}

// For a load that is on board from the start.
bool Inserter::FitsOnBoard(const Insertion& insertion) const {
  const LoadLimit& limit = day_.vehicles[insertion.vehicle].limits[0];
  const double load = job_->LoadIn(limit.dimension);
  const std::span<const Slot> before = std::span(plan_.route(insertion.vehicle).slots).first(insertion.after + 1);
  return std::ranges::none_of(before, [&](const Slot& slot) { return Exceeds(slot.load + load, limit.most); });
}

void Inserter::Offer(Insertion insertion, bool is_estimate) {
  if (insertion.cost >= best_.cost || (blinks_ > 0 && random_->Chance(blinks_))) return;
  const auto is_same = [&insertion](const Insertion& other) {
    return other.vehicle == insertion.vehicle && other.after == insertion.after &&
           other.drop_off_after == insertion.drop_off_after;
  };
  if (std::ranges::any_of(excluded_, is_same)) return;
  const Vehicle& vehicle = day_.vehicles[insertion.vehicle];
  if (is_estimate || vehicle.limits.size() > 1 || day_.nowhere_stops > 0) {
    const Route& route = plan_.route(insertion.vehicle);
    trial_.slots = route.slots;
    trial_.as_of = route.as_of;
    insertion.ApplyTo(trial_);
    checks_ += trial_.size();
    if (scheduler_.Schedule(vehicle, trial_)) return;
    double exact = 0;
    for (size_t tier = 0; tier <= day_.top_tier; ++tier)
      exact += day_.tier_weights[tier] * (trial_.cost[tier] - route.cost[tier]);
    if (orders_ != nullptr) {
      exact += orders_->WeightedCharge(insertion.vehicle, trial_.slots[1].stop) -
               orders_->WeightedCharge(insertion.vehicle, route.slots[1].stop);
    }
    // The copy knows nothing of other routes.
    insertion.cost = day_.tied_stops > 0 ? std::max(insertion.cost, exact) : exact;
    if (insertion.cost >= best_.cost) return;
  }
  best_ = insertion;
}

}  // namespace muster::dispatch
