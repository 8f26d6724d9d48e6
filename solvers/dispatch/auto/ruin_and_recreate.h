// The main step of the search: the ruin and recreate of Christiaens and Vanden Berghe (2020), "slack induction by
// string removals". It takes short strings of stops out of routes that pass near one stop, and puts their jobs back one
// by one, each in its cheapest place.
#pragma once

#include <vector>

#include "solvers/dispatch/auto/placer.h"

namespace muster::dispatch {

// Not thread-safe.
class RuinAndRecreate {
 public:
  RuinAndRecreate(Plan& plan, Guides& guides, Random& random);

  // Works in the plan's open transaction. It returns false if that has to be rolled back: the plan has no schedule, or
  // is sure to be worse by more than `allowance`.
  [[nodiscard]] bool Step(StopId seed, double allowance);

  // The mean number of stops of a route that is in use.
  void set_route_size(double size) { route_size_ = size; }
  // Optional tasks count as if their prices were this many times as high.
  void set_markup(double markup) { markup_ = markup; }
  uint64_t TakeChecks() { return placer_.inserter().TakeChecks(); }

 private:
  struct Pending {
    uint32_t group = 0;  // The lower goes first, and within a group the lower rank.
    TaskIndex task;
    double rank = 0;
  };

  void Ruin(StopId seed);
  void RemoveString(Plan::Place around, size_t most);
  void RemoveStop(StopId stop);
  void RemoveForVehicleOf(const Job& job);
  void OrderPending(StopId seed);
  bool Recreate(double allowance);

  const Day& day_;
  Plan& plan_;
  Guides& guides_;
  Random& random_;
  Placer placer_;
  double route_size_ = 1;
  double markup_ = 1;

  // Scratch.
  IndexSet<TaskIndex> absent_;  // Tasks near the seed that lacked a vehicle.
  std::vector<Pending> pending_;
  std::vector<VehicleId> ruined_;
};

}  // namespace muster::dispatch
