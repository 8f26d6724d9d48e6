#include "solvers/travel/traveller.h"

#include <algorithm>

#include "solvers/base/assert.h"

namespace muster {
namespace {

uint32_t LandmarkSeconds(double seconds) {
  return static_cast<uint32_t>(std::min(std::ceil(seconds), static_cast<double>(kLongestListedTrip)));
}

// The landmark that a traveller leaves behind.
Landmark LeftBehind(const Location& origin, uint32_t destination) {
  if (origin.ahead.place == 0 || origin.ahead.place == destination) return origin.behind;
  const bool turns_back = origin.behind.place == destination || origin.behind.place == 0;
  return turns_back || origin.ahead.seconds < origin.behind.seconds ? origin.ahead : origin.behind;
}

}  // namespace

// On a listed trip the way leads through the better end: (seconds to that end) + (its listed time). An agent that is on
// none need not go back to its landmark. With m the time by the metric from the landmark, its trip takes
//
//   listed + by_metric - m     if the listed time is the longer: it has the same detour to make;
//   listed * by_metric / m     otherwise: it has the same fast road.
std::optional<double> Traveller::ListedTrip(const Waypoint& from, const Waypoint& to, double by_metric) const {
  const uint32_t destination = to.behind.place;
  std::optional<double> best;
  for (const Landmark& via : {from.behind, from.ahead}) {
    const std::optional<Seconds> listed = table_->Find(via.place, destination);
    if (!listed) continue;
    const auto rest = static_cast<double>(*listed);
    double seconds = via.seconds + rest;
    if (from.ahead.place == 0 && via.seconds > 0 && via.place != destination && *listed < kNever && speed_ > 0 &&
        by_metric < kNoWay) {
      const double from_landmark =
          WholeSeconds(Distance(Waypoint::Of(metric_, table_->LocationOf(via.place)), to), pace_);
      seconds = std::min(seconds, rest >= from_landmark ? rest + by_metric - from_landmark
                                                        : std::ceil(rest * by_metric / from_landmark));
    }
    best = std::min(best.value_or(kNoWay), seconds);
  }
  return best;
}

Location Traveller::Along(const Location& origin, const Location& destination, Seconds elapsed,
                          Seconds duration) const {
  MUSTER_ASSERT(elapsed >= 0);
  if (elapsed >= duration) return destination;
  if (elapsed == 0) return origin;
  const uint32_t goal = destination.behind.place;
  const bool is_listed =
      has_table() && (table_->Find(origin.behind.place, goal) || table_->Find(origin.ahead.place, goal));
  const auto gone = static_cast<double>(elapsed);
  const double speed =
      is_listed ? muster::Distance(metric_, origin, destination) / static_cast<double>(duration) : speed_;
  const Location point = origin.has_coordinates() && destination.has_coordinates()
                             ? Toward(metric_, origin, destination, speed * gone)
                             : kWithoutCoordinates;
  Location position{.x = point.x, .y = point.y};
  if (const Landmark left = LeftBehind(origin, goal); left.place != 0 && has_table()) {
    position.behind = {left.place, LandmarkSeconds(left.seconds + gone)};
  }
  if (is_listed) position.ahead = {goal, LandmarkSeconds(static_cast<double>(duration - elapsed))};
  return position;
}

std::optional<Location> Traveller::Reached(const std::optional<Location>& from,
                                           const std::optional<Location>& to) const {
  if (!to) return from;
  if (!has_table() || to->behind.place != 0) return to;
  Location reached = *to;
  reached.behind = Reached(Waypoint::Of(metric_, from), Waypoint::Of(metric_, to)).behind;
  return reached;
}

Waypoint Traveller::Reached(const Waypoint& from, const Waypoint& to) const {
  if (!DependsOnTheWay(to)) return to;
  if (!to.IsSomewhere()) return from;
  const uint32_t left = LeftBehind({.behind = from.behind, .ahead = from.ahead}, 0).place;
  if (left == 0 || !table_->ListsTripsFrom(left)) return to;
  const double gone = Distance(Waypoint::Of(metric_, table_->LocationOf(left)), to);
  return {.point = to.point, .behind = {left, LandmarkSeconds(WholeSeconds(gone, pace_))}};
}

bool Traveller::IsAt(const Location& position, const Location& place, double radius) const {
  // Another named place may be close by and still far by road.
  const bool is_listed =
      has_table() && position.behind.seconds == 0 && table_->Find(position.behind.place, place.behind.place);
  return (!is_listed && muster::Distance(metric_, position, place) <= radius) || Trip(position, place) <= 1;
}

Location Traveller::Locate(Location report, const std::optional<Location>& left, const std::optional<Location>& goal,
                           double radius, const std::optional<Schedule>& schedule) const {
  if (!has_table() || (left && !left->has_coordinates()) || (goal && !goal->has_coordinates())) return report;
  const uint32_t origin = left ? left->behind.place : 0;
  const uint32_t destination = goal ? goal->behind.place : 0;
  const double gone = origin != 0 ? muster::Distance(metric_, *left, report) : HUGE_VAL;
  const double to_go = destination != 0 ? muster::Distance(metric_, report, *goal) : HUGE_VAL;
  if (std::min(gone, to_go) <= std::max(radius, speed_)) {
    report.behind = {.place = gone <= to_go ? origin : destination};
    return report;
  }
  if (origin == 0) return report;
  const Seconds listed = table_->Find(origin, destination).value_or(kNever);
  if (listed == 0 || listed == kNever) {
    report.behind = {origin, LandmarkSeconds(WholeSeconds(gone, pace_))};
    return report;
  }
  // On a listed trip, each end is as far as its share of the two straight lines. An agent that has strayed far from
  // both is further: by the metric, or at the trip's own pace if that is quicker.
  const double pace = std::min(pace_, static_cast<double>(listed) / muster::Distance(metric_, *left, *goal));
  const auto seconds = [&](double distance) {
    return LandmarkSeconds(std::max(static_cast<double>(listed) * distance / (gone + to_go), distance * pace) - 1e-6);
  };
  report.behind = {origin, seconds(gone)};
  report.ahead = {destination, seconds(to_go)};
  if (!schedule) return report;
  // Far from the straight line, the shares say nothing of how much of the road is left, so the schedule stands as far
  // as the metric allows. Near it, an agent that has come closer has not lost ground.
  constexpr double kNearTheLine = 1.1;
  const Location& last_known = schedule->last_known;
  if (gone + to_go > kNearTheLine * muster::Distance(metric_, *left, *goal)) {
    report.ahead.seconds = LandmarkSeconds(std::max(static_cast<double>(schedule->seconds_left), to_go * pace - 1e-6));
    report.behind.seconds =
        LandmarkSeconds(std::max(static_cast<double>(listed - report.ahead.seconds), gone * pace - 1e-6));
  } else if (last_known.ahead.place == destination && to_go < muster::Distance(metric_, last_known, *goal)) {
    report.ahead.seconds = std::min(report.ahead.seconds, last_known.ahead.seconds);
  }
  return report;
}

}  // namespace muster
