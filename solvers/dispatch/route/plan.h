#pragma once

#include <span>
#include <utility>
#include <vector>

#include "solvers/dispatch/route/schedule.h"

namespace muster::dispatch {

// Where a job's stops go in a route: each after the slot at this position, as the route is before either.
struct Insertion {
  VehicleId vehicle = kNone;
  StopId stop = kNone;
  size_t after = 0;
  StopId drop_off = kNone;  // If the job has two stops.
  size_t drop_off_after = 0;
  double cost = 0;  // What it adds, weighted by tier.

  explicit operator bool() const { return vehicle != kNone; }
  void ApplyTo(Route& route) const {
    if (drop_off != kNone) route.InsertAfter(drop_off_after, drop_off);
    route.InsertAfter(after, stop);
  }
};

// A route for each vehicle of a Day. The rules hold the standing plan in one, and solvers work on copies.
//
// Edits are made in a transaction: Begin, some edits, Update to schedule what they touched, and perhaps RollBack. Its
// cost follows the routes that it touches. Not thread-safe.
class Plan {
 public:
  struct Place {
    VehicleId vehicle = kNone;
    uint32_t position = 0;
  };
  struct Failure {
    VehicleId vehicle = kNone;
    Fault fault;

    explicit operator bool() const { return vehicle != kNone; }
  };

  explicit Plan(const Day& day) : day_(day), scheduler_(day) {}

  const Day& day() const { return day_; }
  const Route& route(VehicleId vehicle) const { return routes_[vehicle]; }
  // Positions hold as of the last Update.
  Place place(StopId stop) const { return places_[stop]; }
  const Slot& slot(Place place) const { return routes_[place.vehicle].slots[place.position]; }
  // kUnplanned if it is in no route.
  Seconds StartOf(StopId stop) const;
  // None if the job is in no route.
  VehicleId VehicleOf(const Job& job) const;
  size_t PlannedJobs(TaskIndex task) const;
  bool IsServed(TaskIndex task) const { return day_.request(task).began || PlannedJobs(task) > 0; }
  // Whether the vehicle has one of the task's jobs.
  bool IsInCrew(VehicleId vehicle, TaskIndex task) const;
  // Whether the task has jobs in routes, though its predecessors or the rest of a crew that goes together are missing.
  bool IsOrphan(TaskIndex task) const;

  // Call after the day has grown.
  void Resize();
  // Makes this plan the same as `source`, and schedules it as of now. It copies only the routes that differ.
  void CopyFrom(const Plan& source);

  void Begin();
  // With no vehicle's stops, the route is left without slots: for a vehicle that is about to change or go.
  void Clear(VehicleId vehicle);
  void Assign(VehicleId vehicle, std::span<const StopId> stops);
  // Gives two vehicles new routes that have the same stops between them as the old.
  void Exchange(VehicleId a, std::span<const StopId> a_stops, VehicleId b, std::span<const StopId> b_stops);
  void Remove(JobId id);
  void Insert(const Insertion& insertion);
  // Schedules the routes that were edited, and those whose ties that moves. After a failure the plan needs another edit
  // or a RollBack.
  Failure Update();
  void RollBack();

  // Of the transaction.
  std::span<const VehicleId> touched_vehicles() const { return touched_; }
  const Route& RouteBefore(size_t touched_index) const { return saved_[touched_index]; }
  const IndexSet<TaskIndex>& touched_tasks() const { return touched_tasks_; }
  // How much worse it has made the plan. After a successful Update.
  Score Change() const;
  // The same for the routes alone, at tier 0.
  double RouteCostChange() const;

  // Counts the stops that Update has scheduled.
  uint64_t TakeChecks() { return std::exchange(checks_, 0); }

  // Marks the routes of the transaction as new, for CopyFrom.
  void Stamp();

 private:
  struct Marks {
    uint64_t old_version = 0;
    bool is_touched = false;
    bool is_dirty = false;
    bool has_holes = false;  // Stops have been removed from `places_`, and not yet from the route.
  };

  void Touch(VehicleId vehicle);
  void Touch(TaskIndex task);
  void MarkDirty(VehicleId vehicle);
  void Locate(VehicleId vehicle);
  void Forget(VehicleId vehicle);
  void CloseHoles(VehicleId vehicle);
  // Adds `sign` times what the task's missing jobs cost.
  void AddPenalty(TaskIndex task, double sign, Score& score) const;

  // In plan_ties.cc.
  Failure UpdateWithTies();
  void Loosen();
  void SpreadStarts(VehicleId vehicle);
  void RaiseTied(const Request& request);

  const Day& day_;
  Scheduler scheduler_;
  std::vector<Route> routes_;
  std::vector<Place> places_;       // By stop.
  std::vector<uint64_t> versions_;  // By vehicle. See CopyFrom.
  uint64_t last_version_ = 0;
  Seconds copied_at_ = 0;
  uint64_t checks_ = 0;

  std::vector<Marks> marks_;  // By vehicle.
  std::vector<VehicleId> touched_;
  std::vector<Route> saved_;  // As `touched_`; the rest is kept for its memory.
  std::vector<VehicleId> dirty_;
  IndexSet<TaskIndex> touched_tasks_;
  Score penalties_before_;         // Of those tasks.
  bool is_loosened_ = false;       // A stop has left a route since the last Update, so starts may fall.
  std::vector<VehicleId> copied_;  // Scratch.
};

}  // namespace muster::dispatch
