// The steps of the search. Each changes a few routes around one stop, within the plan's open transaction.
//
// The main one is the ruin and recreate of Christiaens and Vanden Berghe (2020), "slack induction by string removals":
// it takes short strings of stops out of routes that pass near the stop, and puts their jobs back one by one, each in
// its cheapest place. The other swaps the tails of two routes (2-opt*), which that would need many steps for.
#pragma once

#include <vector>

#include "solvers/dispatch/auto/placer.h"

namespace muster::dispatch {

// Not thread-safe.
class Moves {
 public:
  Moves(Plan& plan, Guides& guides, Random& random);

  // Each returns false if the plan has to be rolled back: it has no schedule, or is sure to be worse by more than
  // `allowance`.
  [[nodiscard]] bool RuinAndRecreate(StopId seed, double allowance);
  [[nodiscard]] bool SwapTails(StopId seed, double allowance);

  // The mean number of stops of a route that is in use.
  void set_route_size(double size) { route_size_ = size; }
  uint64_t TakeChecks() { return placer_.inserter().TakeChecks() + std::exchange(checks_, 0); }

 private:
  struct Pending {
    double rank = 0;
    TaskIndex task;
  };

  void Ruin(StopId seed);
  void RemoveString(Plan::Place around, size_t most);
  void RemoveStop(StopId stop);
  void RemoveForVehicleOf(const Job& job);
  void OrderPending(StopId seed);
  bool Recreate(double allowance);
  bool MayTakeTail(VehicleId vehicle, const Route& route, size_t from) const;
  bool SwapTails(Plan::Place head, Plan::Place tail, double allowance);

  const Day& day_;
  Plan& plan_;
  Guides& guides_;
  Random& random_;
  Placer placer_;
  double route_size_ = 1;
  uint64_t checks_ = 0;

  // Scratch.
  IndexSet<TaskIndex> absent_;  // Tasks near the seed that lacked a vehicle.
  std::vector<Pending> pending_;
  std::vector<VehicleId> ruined_;
  std::vector<StopId> first_route_;
  std::vector<StopId> second_route_;
};

}  // namespace muster::dispatch
