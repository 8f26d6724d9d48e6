#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "solvers/dispatch/route/terms.h"
#include "solvers/problem/problem.h"

namespace muster::dispatch {

// The requests, jobs, stops and vehicles of a problem, as of its clock. The rules keep it up to date (see
// rules/compiler.h); schedules, plans and solvers only read it. Ids of what has gone are used again.
struct Day {
  explicit Day(const Problem& source) : problem(source) { tier_weights.fill(1); }

  const Problem& problem;
  std::vector<Stop> stops;
  std::vector<Job> jobs;
  std::vector<Vehicle> vehicles;
  std::vector<Request> requests;  // By the task's slot.

  // By stop.
  std::vector<Waypoint> waypoints;
  std::vector<uint32_t> places;              // The named place that it is exactly at, or 0.
  std::vector<std::vector<Window>> windows;  // Sorted and apart. Only of a stop with gaps.

  // How many stops there are of each sort that needs more than the plainest arithmetic.
  int tied_stops = 0;
  int timed_stops = 0;
  int nowhere_stops = 0;
  int visit_stops = 0;  // All but the vehicles' own.

  uint32_t top_tier = 0;
  // Make one number of the costs of all tiers, for choosing among insertions. Whole plans are compared by Score.
  std::array<double, kHighestTier + 1> tier_weights{};
  // Counts the changes that were not foreseen by the plan. A request or a vehicle notes the count at its last.
  uint64_t changes = 0;
  uint64_t travel_changes = 0;

  const Request& request(TaskIndex task) const { return requests[task.slot()]; }
  const Request& RequestOf(StopId stop) const { return request(stops[stop].task); }

  // kNoTrip if there is no way.
  [[gnu::always_inline]] Seconds Trip(const Vehicle& vehicle, StopId from, StopId to) const {
    if (vehicle.matrix != nullptr) {
      const int32_t row = vehicle.rows[places[from]];
      const int32_t column = vehicle.rows[places[to]];
      if ((row | column) >= 0) {
        if (const int32_t entry = vehicle.matrix[row * vehicle.matrix_size + column]; entry >= 0) return entry;
      }
    }
    return UnlistedTrip(vehicle, from, to);
  }
  // The same, for many trips to one stop: it reads along that stop's row where it can, which is kinder to the cache.
  [[gnu::always_inline]] Seconds TripTo(const Vehicle& vehicle, StopId from, StopId to) const {
    if (vehicle.is_symmetric) {
      const int32_t row = vehicle.rows[places[to]];
      const int32_t column = vehicle.rows[places[from]];
      if ((row | column) >= 0) {
        if (const int32_t entry = vehicle.matrix[row * vehicle.matrix_size + column]; entry >= 0) return entry;
      }
      return UnlistedTrip(vehicle, from, to);
    }
    return Trip(vehicle, from, to);
  }

  // When work can start for a vehicle that is ready at `time`. After the last window, that is `time` itself.
  Seconds StartAt(StopId id, Seconds time) const {
    const Stop& stop = stops[id];
    if (stop.has_gaps) [[unlikely]] {
      for (const Window& window : windows[id]) {
        if (time <= window.latest) return std::max(time, window.earliest);
      }
    }
    return std::max(time, stop.earliest);
  }
  // The last start that is no later than `time`.
  Seconds LatestStart(StopId id, Seconds time) const {
    const Stop& stop = stops[id];
    time = std::min(time, stop.latest);
    if (stop.has_gaps) [[unlikely]] {
      for (size_t i = windows[id].size(); i-- > 1;) {
        if (time < windows[id][i].earliest) time = std::min(time, windows[id][i - 1].latest);
      }
    }
    return time;
  }

  // By duty, skills, claims and forbidden pairs.
  bool MayServe(VehicleId vehicle, const Job& job) const {
    if (job.is_restricted) [[unlikely]]
      return MayServeRestricted(vehicle, job);
    return vehicles[vehicle].takes_work && (job.skills & ~vehicles[vehicle].skills) == 0;
  }
  bool HasSkills(VehicleId vehicle, TaskIndex task, size_t need) const;
  // How many of the request's jobs the fleet has qualified vehicles for, at most.
  size_t FillableJobs(TaskIndex task) const;

  Visit VisitOf(StopId id) const {
    const Stop& stop = stops[id];
    return {stop.task, {stop.is_work() ? VisitKind::kWork : VisitKind::kDropOff, jobs[stop.job].need, stop.location}};
  }

 private:
  Seconds UnlistedTrip(const Vehicle& vehicle, StopId from, StopId to) const;
  bool MayServeRestricted(VehicleId vehicle, const Job& job) const;
};

}  // namespace muster::dispatch
