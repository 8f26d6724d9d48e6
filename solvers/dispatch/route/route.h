#pragma once

#include <span>
#include <vector>

#include "solvers/dispatch/route/cost.h"

namespace muster::dispatch {

// A stop in a route. Whoever edits a route sets the first four members, and Scheduler works out the others.
struct Slot {
  static constexpr Seconds kUnmeasured = -1;

  StopId stop = kNone;
  StopId site = kNone;         // Where the vehicle then is: `stop`, or for one that is nowhere, the site before.
  Seconds trip = kUnmeasured;  // From the slot before.
  Seconds not_before = 0;      // What its ties to other jobs ask for.
  Seconds start = 0;
  Seconds spread_start = -1;  // The start that Plan has last passed on along its ties.
  // Bounds for testing an insertion, over every way of placing the breaks and the departure.
  Seconds earliest_end = 0;
  Seconds latest_start = 0;
  Seconds busy = 0;  // The travel and work up to its end.
  double load = 0;   // On leaving, in the dimension of the vehicle's first limit.
};

// A break, with its place in a route.
struct Pause {
  size_t before = 0;  // It lies between this slot and the one before. After the last slot, it is taken at the base.
  Seconds start = 0;
  Seconds end = 0;
};

// A vehicle's stops from its start to its end, and their schedule.
struct Route {
  std::vector<Slot> slots;
  std::vector<Pause> pauses;
  Seconds leaves_at = 0;
  Seconds driving = 0;
  TierAmounts cost{};
  double deliveries = 0;  // The load of its kWork stops, as in Slot::load.
  bool has_pick_ups = false;
  bool has_ties = false;
  bool is_broken = false;  // Its last schedule had a fault.
  Seconds as_of = 0;       // The clock at that schedule.
  // With b breaks, entry i * (b + 1) + k is the bound of slot i if k of them come before it. See breaks.h.
  std::vector<Seconds> earliest_ends;
  std::vector<Seconds> latest_starts;

  size_t size() const { return slots.size() < 2 ? 0 : slots.size() - 2; }
  bool empty() const { return slots.size() <= 2; }
  std::span<const Slot> visits() const {
    return empty() ? std::span<const Slot>() : std::span(slots).subspan(1, size());
  }
  Seconds back_at() const { return slots.back().start; }

  void Assign(const Vehicle& vehicle, std::span<const StopId> stops) {
    slots.assign(1, {vehicle.start, vehicle.start});
    for (const StopId stop : stops) slots.push_back({stop, stop});
    slots.push_back({vehicle.end, vehicle.end});
  }
  void InsertAfter(size_t position, StopId stop) {
    slots[position + 1].trip = Slot::kUnmeasured;
    slots.insert(slots.begin() + static_cast<ptrdiff_t>(position) + 1, {stop, stop});
  }
};

}  // namespace muster::dispatch
