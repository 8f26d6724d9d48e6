// The one schedule function of the dispatch model, which the rules, the solvers and the explanations share.
//
// Given the order of a route's stops, it starts each as early as the trips, windows and ties allow. No cost falls as a
// start gets later, so that is the cheapest schedule, with two exceptions:
//
// - Breaks. Which leg takes which break is chosen by dynamic programming over (stop, breaks taken), keeping each
//   partial schedule that no other beats in both time and cost.
// - max_duty. While the duty is too long, the first stop is put off by the excess. With one window a stop and no
//   breaks, one such step gives the earliest schedule. Otherwise steps grow, and the last is bisected. That can miss
//   one.
//
// Cost: a pass forward and one back; with b breaks, times b^2. It allocates only while its scratch space grows.
#pragma once

#include <vector>

#include "solvers/dispatch/route/day.h"
#include "solvers/dispatch/route/route.h"

namespace muster::dispatch {

// Why a route has no schedule.
struct Fault {
  enum Kind { kFeasible, kUnreachable, kWindow, kShift, kBreak, kLoad };

  Kind kind = kFeasible;
  size_t position = 0;  // The slot at which it shows.

  explicit operator bool() const { return kind != kFeasible; }
};

// Not thread-safe.
class Scheduler {
 public:
  explicit Scheduler(const Day& day) : day_(day) {}

  // Fills in the route. After a fault, only its stops are of use. A route without stops has no fault.
  Fault Schedule(const Vehicle& vehicle, Route& route) { return Run(vehicle, route, route.empty()); }
  // The same, but windows, the end of the duty and loads may be passed. It keeps the lateness low.
  Fault ScheduleLate(const Vehicle& vehicle, Route& route) { return Run(vehicle, route, true); }

  // The most that the route has on board, and its deliveries alone.
  struct Loads {
    double peak = 0;
    double deliveries = 0;
    size_t peak_position = 0;
  };
  Loads LoadsOf(const Route& route, int dimension) const;

 private:
  // A way to schedule the route up to a slot.
  struct Label {
    Seconds start = 0;
    double cost = 0;
    uint32_t taken = 0;  // The breaks before it.
    int32_t parent = kNone;
  };

  Fault Run(const Vehicle& vehicle, Route& route, bool may_be_late);
  Fault Measure(const Vehicle& vehicle, Route& route) const;
  Fault CheckLoads(const Vehicle& vehicle, const Route& route) const;
  // The first stop starts no sooner than `first_start`.
  Fault Time(const Vehicle& vehicle, Route& route, Seconds first_start, bool may_be_late);
  Fault KeepToMaxDuty(const Vehicle& vehicle, Route& route);
  void Bound(const Vehicle& vehicle, Route& route) const;
  void Price(const Vehicle& vehicle, Route& route) const;

  // In schedule_breaks.cc.
  Fault TimeWithBreaks(const Vehicle& vehicle, Route& route, Seconds first_start, bool may_be_late);
  void Extend(const Vehicle& vehicle, const Route& route, size_t position, int32_t parent, Seconds not_before,
              bool may_be_late, size_t first_rival);
  void PlaceBreaks(const Vehicle& vehicle, Route& route, int32_t last) const;
  void BoundWithBreaks(const Vehicle& vehicle, Route& route) const;

  const Day& day_;
  std::vector<Label> labels_;
};

// Loads are sums of decimal fractions, so they are compared with some tolerance.
inline bool Exceeds(double load, double most) { return load > most * (1 + 1e-12) + 1e-9; }

// When the vehicle gets to the slot, which may be before a break on that leg.
Seconds ArrivalAt(const Day& day, const Route& route, size_t position);

}  // namespace muster::dispatch
