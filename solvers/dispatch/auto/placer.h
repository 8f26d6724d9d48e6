#pragma once

#include <span>
#include <vector>

#include "solvers/dispatch/auto/fleet.h"
#include "solvers/dispatch/auto/neighbours.h"
#include "solvers/dispatch/route/inserter.h"

namespace muster::dispatch {

// What the repair and the search both consult.
struct Guides {
  explicit Guides(const Day& day) : neighbours(day), fleet(day), orders(day) {}

  Neighbours neighbours;
  Fleet fleet;
  Orders orders;
};

// Puts whole tasks into a plan and takes them out, within its open transaction. It keeps to what binds a task's jobs to
// each other and to other tasks. Not thread-safe.
class Placer {
 public:
  // Where to look.
  enum class Scope {
    kNear,    // Beside its neighbours, in the routes that have changed, and in a few spare vehicles.
    kWide,    // Also everywhere else if nothing is found there.
    kAll,     // Everywhere. In a large plan, that is the neighbours' routes and the likeliest ends of others.
    kChosen,  // Only in the chosen vehicles.
  };

  Placer(Plan& plan, Guides& guides)
      : day_(plan.day()), plan_(plan), guides_(guides), inserter_(plan, &guides.orders) {}

  Inserter& inserter() { return inserter_; }
  void Choose(std::span<const VehicleId> vehicles) { chosen_ = vehicles; }
  // An optional task is placed if that costs less than this many times its price.
  void set_generosity(double generosity) { generosity_ = generosity; }

  // Each of these returns false if it has left the plan without a schedule, which then has to be rolled back.

  // Gives each job that lacks a vehicle its cheapest place, after doing the same for the predecessors.
  [[nodiscard]] bool Place(TaskIndex task, Scope scope);
  // Takes out those of the tasks that have lost a predecessor or a partner, and their successors in turn.
  [[nodiscard]] bool RemoveOrphans();

  // Takes the job out, with the rest of a crew that goes together. Plan::Update has to follow.
  void Remove(JobId job);

 private:
  enum class Result { kPlaced, kNoPlace, kBroken };

  bool PlaceJobs(TaskIndex task, Scope scope);
  Result PlaceJob(JobId id, Scope scope, double& allowance);
  void Look(const Job& job, Scope scope);
  void LookNear(const Job& job);
  void LookEverywhere(const Job& job);
  void RemoveAll(TaskIndex task);

  const Day& day_;
  Plan& plan_;
  Guides& guides_;
  Inserter inserter_;
  std::span<const VehicleId> chosen_;
  double generosity_ = 1;

  // Scratch.
  std::vector<TaskIndex> path_;
  std::vector<JobId> open_jobs_;
  std::vector<Insertion> failed_;
};

}  // namespace muster::dispatch
