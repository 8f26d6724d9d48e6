// Rounds of the whole problem, for spare time. Most shake the allocation, and a fixed share of the work seeks better
// prices. The search ends when the gap is closed, or when it has long found nothing. Not thread-safe.
#pragma once

#include "solvers/coalition/auto/round.h"

namespace muster::market {

class WideSearch {
 public:
  WideSearch(const WorldView& world, Teams& teams, Proof& proof, double effort, uint64_t seed)
      : world_(world),
        teams_(teams),
        proof_(proof),
        effort_(effort),
        round_(world, teams, proof, &trial_, seed),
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
  double resting_friction() const { return resting_friction_; }

  // Both have to hear of changes.
  Round& round() { return round_; }
  Proof& trial() { return trial_; }

 private:
  double Gap() const;
  void BeginRound();

  const WorldView& world_;
  Teams& teams_;
  const Proof& proof_;
  const double effort_;
  Proof trial_;
  Round round_;
  Random random_;

  bool active_ = false;
  double patience_ = 0;
  int pricings_ = 0;
  bool is_pricing_ = false;
  double resting_friction_ = 0;
  uint64_t work_ = 0;
  uint64_t pricing_work_ = 0;
  uint64_t gained_at_ = 0;
};

}  // namespace muster::market
