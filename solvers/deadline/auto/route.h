#pragma once

#include <cmath>
#include <limits>
#include <optional>
#include <vector>

#include "solvers/base/index.h"
#include "solvers/travel/traveller.h"

namespace muster::routes {

// Times are doubles in the search: they are whole, and far below 2^53.
using Time = double;

// A task on a route. Alone, the agent leaves after its `service`. In a coalition it has an appointment: if every member
// arrives by its `latest`, the task is over by `until`, so a route can change without regard to the others.
struct Stop {
  TaskIndex task;
  uint8_t tier = 0;
  // It may not arrive before `latest` either. Where rates are not additive, an early member can slow a coalition down.
  bool is_punctual = false;
  bool is_late = false;  // The route works this out, like the four at the end.
  Waypoint place;
  Time latest = 0;
  Time service = 0;
  Time until = 0;

  Time trip = -1;  // From the place before; negative if that has changed.
  Time arrival = 0;
  Time leave = 0;
  Time last_arrival = 0;  // That keeps this and the later stops of its tier on time.
};

// The cost of a route, besides the tasks that it leaves out, in seconds:
//
//   busy * (its length) + arrival * (the sum of the times to each arrival) + deadline * (the same to each deadline)
//     + switching * (the agent's switch_seconds, if it gives up the task in hand).
//
// The third term makes the search leave for later the tasks that can wait.
struct Weights {
  double busy = 0;
  double arrival = 0;
  double deadline = 0;
  double switching = 0;
};

// A deadline that is further off than this counts as this far in a cost.
inline constexpr Time kFarDeadline = 1e6;

// A place for a task between two stops.
struct Gap {
  size_t position = 0;
  Time arrival = 0;
  Time last_leave = 0;  // That keeps the later stops on time.
  double cost = 0;      // Of a service that is done alone.
};

// One agent's coming tasks, the higher tiers first. A gap is judged by the stops of the new task's tier and above:
// those of lower tiers that it makes late have to go. Checking a gap takes constant time, and changing the route linear
// time.
class Route {
 public:
  struct Start {
    Waypoint place;
    Time time = 0;
    Traveller traveller;
    double work_rate = 1;
    // The task in hand, and when the agent is there. It need not be a stop.
    TaskIndex current;
    Time current_arrival = 0;
    Time switch_seconds = 0;
    // The first so many stops are under way, and stay first.
    size_t locked = 0;
    // The tier guard holds the agent on a task of this tier, so a higher one could only come after a lower.
    uint32_t highest_tier = std::numeric_limits<uint32_t>::max();
    bool is_available = true;
    bool is_overrunning = false;  // The task in hand awaits its report.
    Time shift_end = HUGE_VAL;
    Waypoint base;

    bool has_shift() const { return shift_end < HUGE_VAL; }
  };

  void Reset(const Start& start);
  const Start& start() const { return start_; }
  const std::vector<Stop>& stops() const { return stops_; }
  size_t PositionOf(TaskIndex task) const;
  // Whether it starts with the task in hand, and whether it gives that up.
  bool KeepsCurrent() const { return !stops_.empty() && stops_[0].task == start_.current; }
  bool Switches() const { return start_.current && !KeepsCurrent(); }
  bool IsInTierOrder() const;

  // Retime has to follow these.
  void Insert(size_t position, const Stop& stop);
  void Erase(size_t position);
  void SwapTails(size_t from, Route& other, size_t other_from);
  // Says whether every stop is on time.
  bool Retime();

  // Over the stops of one tier. The length of the route is up to the last of them.
  double Cost(const Weights& weights, uint32_t tier) const;

  // A quick test that rules out most routes of a crowded plan: no stop can wait for the service, and the end is too
  // late.
  bool IsTooFullFor(const Stop& stop) const {
    return tiers_ == 1U << stop.tier && stop.service > max_slack_ && end_ > stop.latest;
  }
  // The cheapest gap for a stop that is done alone. Unless it `may_divert`, that is not before the task in hand.
  std::optional<Gap> CheapestGap(const Stop& stop, const Weights& weights, bool may_divert) const;
  // The gap that leaves the most time at the place of `stop` before `deadline`.
  std::optional<Gap> WidestGap(Stop stop, Time deadline) const;

 private:
  // Calls `visit(position, arrival, end)` for the gaps that reach the stop by its `latest` and may have room for its
  // `service`. The stops from `end` on are of lower tiers.
  template <typename Visit>
  void ForEachGap(const Stop& stop, const Visit& visit) const;
  // For the gaps whose effect the figures of the stops do not show.
  bool FitsWhenRetimed(size_t position, const Stop& stop) const;
  bool NeedsRetiming(size_t position, const Stop& stop, bool is_last) const;
  // The trip from a new stop to the one that is now at `position`.
  Time Onward(const Stop& stop, size_t position) const;
  const Waypoint& PlaceBefore(size_t position) const;
  // When the agent has to leave this place for the end of its shift.
  Time LeaveBy(const Waypoint& place) const { return start_.shift_end - start_.traveller.Trip(place, start_.base); }
  void ForgetTrip(size_t position) {
    if (position < stops_.size()) stops_[position].trip = -1;
  }
  Time LeaveBefore(size_t position) const { return position == 0 ? start_.time : stops_[position - 1].leave; }

  Start start_;
  std::vector<Stop> stops_;
  std::vector<Waypoint> origins_;  // With listed times: where the trip to each stop starts, and the one after the last.
  std::vector<double> columns_;    // Those of simd::Gaps, one after another.
  uint32_t tiers_ = 0;             // A bit for the tier of each stop.
  Time end_ = 0;                   // When the agent leaves the last stop.
  Time max_slack_ = 0;             // The longest that any stop could be delayed.
  Time deadlines_ = 0;             // The sum of the times until each stop's deadline.
  Time arrivals_ = 0;              // The sum of the waits for each stop.
};

}  // namespace muster::routes
