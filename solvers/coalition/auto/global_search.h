// Auctions of the whole problem, for spare time.
//
// The first three rounds, and a fifth of the work after them, look for better prices (PricingSchedule). The others
// perturb the allocation and let it converge again (ShakingSchedule). The search ends when the gap between bound and
// objective is closed, or after a set amount of work without a gain: its patience. Not thread-safe.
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

  // Starts a search with this share of the patience that a new problem gets.
  void Begin(double share);
  void Advance(Proposal& proposal);
  void Stop();
  bool active() const { return active_; }

  // Only while the Lagrangian bound is valid.
  bool IsGapClosed() const;
  bool IsGapWide() const;

  // The epsilon at which the last pricing round ended.
  double converged_epsilon() const { return converged_epsilon_; }

  // The caller must tell both of every change.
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
