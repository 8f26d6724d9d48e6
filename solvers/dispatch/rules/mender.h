// Makes routes feasible again after a change, and keeps of them what it can.
//
// What a vehicle has to keep comes first: its fixed first stops and what is on board, however late, and then its pins,
// each as early as it fits. Limits that these pass are relaxed by just that much, so that no solver makes it worse. If
// the rest no longer fits beside them, it is put back in its old order, the highest tier first, and what does not fit
// is left to the solver. Last, jobs are taken out until the ties between routes hold.
#pragma once

#include <span>
#include <vector>

#include "solvers/dispatch/route/plan.h"
#include "solvers/dispatch/rules/compiler.h"
#include "solvers/world/rules.h"

namespace muster::dispatch {

// Not thread-safe.
class Mender {
 public:
  Mender(State& state, Day& day, Plan& plan, Compiler& compiler)
      : state_(state), day_(day), plan_(plan), compiler_(compiler), scheduler_(day) {}

  // The stops that the visits stand for, among the jobs that are in no route and that the vehicle may serve. Says
  // whether every visit was found.
  bool Resolve(VehicleId vehicle, std::span<const Visit> visits, std::vector<StopId>& stops) const;

  // Gives a vehicle whose route has been cleared as much of `wanted` as it can make. `claimed` has the tasks of which
  // it may have claimed a job.
  void Fit(VehicleId id, std::vector<StopId> wanted, std::span<const TaskIndex> claimed);
  // Updates the plan, and takes out what has to go for that to succeed.
  void Settle();

  // Whether the route can be made from where the vehicle is now, with no stop that is tied to another starting later.
  bool StillHolds(VehicleId vehicle);

  // The pins that could not be followed, since the last call.
  std::vector<std::pair<AgentIndex, TaskIndex>> TakeLapsedPins() { return std::exchange(lapsed_, {}); }

 private:
  using Stops = std::vector<StopId>;

  JobId FindJob(VehicleId vehicle, Visit visit) const;
  void AddMissingDropOffs(Stops& stops) const;
  Stops StopsOf(JobId id, const Stops& wanted) const;
  Stops FixedStops(const Stops& wanted) const;
  // Takes back what an earlier Fit has allowed the stop.
  void Reset(StopId stop);
  // Relaxes the limits that the kept stops pass, and takes out those that cannot be reached.
  void MakeFeasible(Stops& kept, Stops& wanted);
  void AddPins(Stops& kept, const Stops& wanted);
  bool InsertFirstFit(Stops& route, const Stops& stops, size_t from, size_t to);
  Stops Rebuild(Stops route, const Stops& wanted);

  bool Fits(const Stops& stops);
  // Moves the limits that the route passes. False if it has a trip that cannot be made.
  bool Relax(const Stops& stops);
  bool IsUnderWay(StopId stop, const Stops& wanted) const;

  void Refit(VehicleId vehicle, JobId without);
  JobId ChooseVictim(const Plan::Failure& failure) const;
  bool RemoveOrphans();

  State& state_;
  Day& day_;
  Plan& plan_;
  Compiler& compiler_;
  Scheduler scheduler_;
  VehicleId vehicle_ = kNone;  // In hand.
  Route trial_;
  IndexSet<AgentIndex> fitted_;  // Since the last Settle.
  std::vector<std::pair<AgentIndex, TaskIndex>> lapsed_;
};

}  // namespace muster::dispatch
