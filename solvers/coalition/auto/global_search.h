// Rounds of the whole problem, for spare time. Most shake the allocation, and a fixed share of the work seeks better
// prices. The search ends when the gap is closed, or when it has long found nothing. Not thread-safe.
#pragma once

#include "solvers/coalition/auto/round.h"

namespace muster::coalition {

class GlobalSearch {
 public:
  GlobalSearch(const WorldView& world, TeamSolver& teams, LagrangianBound& lagrangian, double effort, uint64_t seed)
      : world_(world),
        teams_(teams),
        lagrangian_(lagrangian),
        effort_(effort),
        round_(world, teams, lagrangian, &trial_, seed),
        random_(Mix(seed)) {}

  // `share` is of the patience that a new problem gets.
  void Begin(double share);
  void Advance(Proposal& proposal);
  void Stop();
  bool active() const { return active_; }

  // These two are asked while the proof holds.
  bool IsGapClosed() const;
  bool IsGapWide() const;

  // Where the claims of the last round that sought prices came to rest.
  double converged_epsilon() const { return converged_epsilon_; }

  // Both have to hear of changes.
  Round& round() { return round_; }
  LagrangianBound& trial() { return trial_; }

 private:
  double Gap() const;
  void BeginRound();

  const WorldView& world_;
  TeamSolver& teams_;
  const LagrangianBound& lagrangian_;
  const double effort_;
  LagrangianBound trial_;
  Round round_;
  Random random_;

  bool active_ = false;
  double patience_ = 0;
  int pricings_ = 0;
  bool is_pricing_ = false;
  double converged_epsilon_ = 0;
  uint64_t work_ = 0;
  uint64_t pricing_work_ = 0;
  uint64_t gained_at_ = 0;
};

}  // namespace muster::coalition
