#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "solvers/base/budget.h"
#include "solvers/dispatch/auto/exchanges.h"
#include "solvers/dispatch/auto/ruin_and_recreate.h"

namespace muster::dispatch {

// One run of simulated annealing, on a plan of its own. It remembers the best routes that it has seen.
// Not thread-safe.
class Annealer {
 public:
  struct Run {
    std::vector<StopId> seeds;  // The stops around which it works.
    int64_t steps = 0;
    double heat = 1;  // A share of the usual starting temperature.
  };

  Annealer(const Day& day, Guides& guides, uint64_t seed)
      : day_(day),
        plan_(day),
        guides_(guides),
        random_(seed),
        rebuilder_(plan_, guides, random_),
        exchanges_(plan_, guides, random_) {}

  void Start(const Plan& standing, Run run);
  // Says whether the run is over. Under a time limit with `is_paced`, it cools so as to end with the time.
  bool Work(Budget& budget, bool is_paced);

  // Whether the best plan is better than when this was last asked, or than the standing one.
  bool TakeImprovement() { return std::exchange(has_improved_, false); }
  // The vehicles whose routes may differ from the standing plan's, and their best routes.
  const IndexSet<AgentIndex>& changed() const { return changed_; }
  std::span<const StopId> BestRoute(AgentIndex agent) const { return best_routes_[agent]; }

  int64_t steps_made() const { return step_; }
  uint64_t TakeChecks() { return std::exchange(checks_, 0); }

 private:
  void Measure();
  // Returns its checks.
  uint64_t Step();
  double DrawAllowance() { return -temperature_ * std::log(1 - random_.Uniform()); }
  // Keeps the open transaction, or rolls it back.
  void Judge(double allowance);
  StopId DrawSeed();
  void NoteUnplaced();
  void KeepBest();

  const Day& day_;
  Plan plan_;
  Guides& guides_;
  Random random_;
  RuinAndRecreate rebuilder_;
  Exchanges exchanges_;

  Run run_;
  int64_t step_ = 0;
  std::optional<double> first_share_;  // Of the time limit, when the run began.
  double leg_cost_ = 1;                // What a typical trip costs: the unit of temperature.
  double temperature_ = 0;
  double exchange_credit_ = 0;
  double markup_ = 1;            // See Work.
  std::vector<JobId> unplaced_;  // Required jobs that lack a vehicle, and some that no longer do.

  Score excess_;  // Of the plan over the best.
  bool has_improved_ = false;
  IndexSet<AgentIndex> since_best_;
  IndexSet<AgentIndex> changed_;
  IndexMap<AgentIndex, std::vector<StopId>> best_routes_;
  uint64_t checks_ = 0;
};

}  // namespace muster::dispatch
