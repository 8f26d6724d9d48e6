#pragma once

#include <optional>
#include <vector>

#include "solvers/base/index.h"
#include "solvers/deadline/auto/space.h"
#include "solvers/travel/travel_times.h"

namespace muster::routes {

// A task on a route. Alone, the agent leaves after its `service`. In a coalition it has an appointment: if every member
// arrives by its `latest`, the task is over by `until`, so a route can change without regard to the others.
struct Stop {
  TaskIndex task;
  uint32_t landmark = 0;  // Its named place.
  Point place;
  Time latest = 0;
  Time service = 0;
  Time until = 0;

  // The route works these out.
  Time trip = -1;  // From the place before; negative if that has changed.
  Time arrival = 0;
  Time leave = 0;
  Time last_arrival = 0;  // That keeps this and all later stops on time.
};

// Where a task is.
struct Site {
  Point place;
  uint32_t landmark = 0;
};

// What a route costs besides the tasks that it leaves out, in seconds.
struct Weights {
  double busy = 0;       // For each second until the route is over.
  double arrival = 0;    // For each second before each arrival.
  double deadline = 0;   // For each second before each deadline: tasks that can wait are better left for later.
  double switching = 0;  // For taking the agent off the task in hand.
};

// A place for a task between two stops.
struct Gap {
  size_t position = 0;
  Time arrival = 0;
  Time last_leave = 0;  // That keeps the later stops on time.
  double cost = 0;      // Of a service that is done alone.
};

// One agent's coming tasks. Checking a place for a task takes constant time, and changing the route linear time.
class Route {
 public:
  struct Start {
    Point place;
    Time time = 0;
    double pace = 1;
    double work_rate = 1;
    // The task in hand, and when the agent is there. It need not be a stop.
    TaskIndex current;
    Time current_arrival = 0;
    // The first so many stops are under way, and stay first.
    size_t locked = 0;
    bool is_available = true;
    bool has_shift = false;
    // The caller's travel times, which need not keep to the triangle inequality, and the landmarks of `place`.
    const TravelTable* table = nullptr;
    Location location;
  };

  void Reset(const Start& start);
  const Start& start() const { return start_; }
  const std::vector<Stop>& stops() const { return stops_; }
  size_t PositionOf(TaskIndex task) const;
  // Whether it starts with the task in hand, and whether it gives that up.
  bool KeepsCurrent() const { return !stops_.empty() && stops_[0].task == start_.current; }
  bool Switches() const { return start_.current && !KeepsCurrent(); }

  // Retime has to follow these.
  void Insert(size_t position, const Stop& stop);
  void Erase(size_t position);
  void SwapTails(size_t from, Route& other, size_t other_from);
  // Says whether every stop is on time.
  bool Retime(const Space& space);

  double Cost(const Weights& weights) const;

  // The cheapest gap in which the agent can do `service` at `site`, arriving by `latest`.
  std::optional<Gap> CheapestGap(const Space& space, const Site& site, Time service, Time latest,
                                 const Weights& weights) const;
  // The gap that leaves the most time at `site` before `deadline`.
  std::optional<Gap> WidestGap(const Space& space, const Site& site, Time deadline) const;

 private:
  // Calls `visit(position, arrival, onward trip)` for the gaps that reach the place by `latest` and may have room for
  // `service`.
  template <typename Visit>
  void ForEachGap(const Space& space, const Site& site, Time service, Time latest, const Visit& visit) const;
  // The caller's time for a trip from the place before `position`, or else the `estimate`.
  Time ListedFrom(size_t position, uint32_t landmark, Time estimate) const;
  Time Listed(const Location& from, uint32_t landmark, Time estimate) const;
  Time Onward(const Space& space, const Site& site, const Stop& next) const;
  void ForgetTrip(size_t position) {
    if (position < stops_.size()) stops_[position].trip = -1;
  }
  Time LeaveBefore(size_t position) const { return position == 0 ? start_.time : stops_[position - 1].leave; }

  Start start_;
  std::vector<Stop> stops_;
  std::vector<double> columns_;  // Those of simd::Gaps, one after another.
  Time most_slack_ = 0;          // The longest that any stop could be delayed.
  Time deadlines_ = 0;           // The sum of the times until each stop's deadline.
  Time arrivals_ = 0;            // The sum of the waits for each stop.
};

}  // namespace muster::routes
