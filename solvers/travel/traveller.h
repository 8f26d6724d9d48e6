// The one interface to travel: how long a trip takes, and where an agent is along it. reach_index.h adds who can reach
// a place soonest. Rules, solvers, checks and explanations all ask a Traveller, so they agree to the second.
//
// A trip takes what the agent's TripTable lists between two named places, and otherwise ceil(distance / speed) by the
// metric. Listed times need not be symmetric or keep to the triangle inequality. An agent that is not at a named place
// reaches the table through the landmarks of its location: the place behind it and, on a listed trip, the one ahead.
#pragma once

#include <array>
#include <cmath>
#include <limits>
#include <optional>

#include "solvers/travel/geometry.h"

namespace muster {

// A source of times between named places, by their numbers in TravelTimes.
class TripTable {
 public:
  virtual ~TripTable() = default;

  // Empty if the table does not say; kNever if there is no way. A trip within a place takes 0.
  virtual std::optional<Seconds> Find(uint32_t origin, uint32_t destination) const = 0;
  // False only if no trip from the place is listed.
  virtual bool ListsTripsFrom(uint32_t origin) const = 0;
  // Where the origin of a listed trip is.
  virtual Location LocationOf(uint32_t origin) const = 0;
};

// No listed trip takes longer.
inline constexpr Seconds kLongestListedTrip = 1'000'000'000;

// A location prepared for many trips: as a point in space, so that no trip needs trigonometry.
struct Waypoint {
  static constexpr double kNowhere = std::numeric_limits<double>::quiet_NaN();

  std::array<double, 3> point = {kNowhere, kNowhere, kNowhere};
  Landmark behind;
  Landmark ahead;

  static Waypoint Of(Metric metric, const std::optional<Location>& location) {
    return location ? Waypoint{InSpace(metric, *location), location->behind, location->ahead} : Waypoint();
  }
  // A trip from or to nowhere takes no time.
  bool IsSomewhere() const { return !std::isnan(point[0]) || behind.place != 0 || ahead.place != 0; }
};

// How a listed trip was expected to go.
struct Schedule {
  Location last_known;       // With the goal ahead of it, if it was on the way by then.
  Seconds seconds_left = 0;  // By now.
};

// How one agent travels. It is cheap to copy, and valid as long as its table is.
class Traveller {
 public:
  Traveller() = default;
  // `table` may be null.
  Traveller(Metric metric, double speed, const TripTable* table)
      : metric_(metric), speed_(std::abs(speed)), pace_(1 / speed_), table_(table) {}

  Metric metric() const { return metric_; }
  double speed() const { return speed_; }
  bool has_table() const { return table_ != nullptr; }
  // No trip takes fewer seconds than this for each unit of its straight line.
  double least_pace() const { return has_table() ? 0 : pace_; }
  bool operator==(const Traveller&) const = default;

  // kNever if there is no way.
  Seconds Trip(const std::optional<Location>& from, const std::optional<Location>& to) const {
    const double seconds = Trip(Waypoint::Of(metric_, from), Waypoint::Of(metric_, to));
    return seconds < kNoWay ? static_cast<Seconds>(seconds) : kNever;
  }
  // The same for inner loops: whole seconds, or kNoWay.
  double Trip(const Waypoint& from, const Waypoint& to) const {
    const double distance = Distance(from, to);
    const double by_metric = std::isnan(distance) ? UnmeasuredTrip(from, to) : WholeSeconds(distance, pace_);
    return has_table() ? ListedTrip(from, to, by_metric).value_or(by_metric) : by_metric;
  }
  // By the metric; NaN from or to nowhere.
  double Distance(const Waypoint& from, const Waypoint& to) const {
    const double dx = from.point[0] - to.point[0];
    const double dy = from.point[1] - to.point[1];
    const double dz = from.point[2] - to.point[2];
    if (metric_ == Metric::kManhattan) return std::abs(dx) + std::abs(dy);
    const double line = std::sqrt(dx * dx + dy * dy + dz * dz);
    return metric_ == Metric::kHaversine ? ArcOver(line) : line;
  }

  // Where it is `elapsed` seconds into a trip that takes `duration`.
  Location Along(const Location& origin, const Location& destination, Seconds elapsed, Seconds duration) const;

  // Where its next trip starts after a stop at `to`: at `from` if the stop is nowhere. At bare coordinates it keeps the
  // named place that it has left, as it would if it reported them, so the stop is no way round a listed trip.
  std::optional<Location> Reached(const std::optional<Location>& from, const std::optional<Location>& to) const;
  Waypoint Reached(const Waypoint& from, const Waypoint& to) const;
  // Whether that depends on `from`.
  bool DependsOnTheWay(const Waypoint& to) const { return !to.IsSomewhere() || (has_table() && to.behind.place == 0); }

  // Whether `position` counts as being at `place`: within `radius`, or within a second's travel.
  bool IsAt(const Location& position, const Location& place, double radius) const;

  // Gives bare coordinates that the agent has reported their landmarks, so that its listed times still apply. `left` is
  // the named place that it was last at, and `goal` the one that it is heading for.
  // `schedule` is what was known of a listed trip to the goal.
  Location Locate(Location report, const std::optional<Location>& left, const std::optional<Location>& goal,
                  double radius, const std::optional<Schedule>& schedule = std::nullopt) const;

 private:
  // The great circle over a chord c: 2 R asin(c / 2 R), by its series where that is exact enough.
  static double ArcOver(double chord) {
    const double sine = chord * (0.5 / kEarthRadius);
    const double square = sine * sine;
    if (!(square >= 1e-4)) return chord * (1 + square * (1.0 / 6 + square * (3.0 / 40 + square * (5.0 / 112))));
    return 2 * kEarthRadius * std::asin(sine < 1 ? sine : 1);
  }

  // Only listed trips lead to or from a place without coordinates.
  static double UnmeasuredTrip(const Waypoint& from, const Waypoint& to) {
    return from.IsSomewhere() && to.IsSomewhere() && from.behind != to.behind ? kNoWay : 0;
  }

  // Empty if the table says nothing of the landmarks.
  std::optional<double> ListedTrip(const Waypoint& from, const Waypoint& to, double by_metric) const;

  Metric metric_ = Metric::kEuclidean;
  double speed_ = 1;
  double pace_ = 1;
  const TripTable* table_ = nullptr;
};

}  // namespace muster
