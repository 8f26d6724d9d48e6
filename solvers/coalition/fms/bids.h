// What a task offers its candidates in Fast-Max-Sum: its best team with the candidate, less its best team without,
// when each other member has to be paid its price.
//
// An agent may idle, so all offers below 0 mean the same to it and are given as 0. A candidate belongs to the best team
// exactly if its offer is above its price.
//
// Cost: that of TeamMarginals over the candidates that are present. With counted skills, a team can use only the best
// few of those with the same skills, so the search is over these and the rest are worked out from the last of them.
#pragma once

#include <limits>
#include <span>
#include <vector>

#include "solvers/coalition/rules/team_marginals.h"

namespace muster::fms {

// The price of a candidate that cannot be had. It is offered 0.
inline constexpr double kAbsent = std::numeric_limits<double>::infinity();

// About the most that a team earns, for tolerances to be relative to. Penalties, however large, do not count.
double ScaleOf(const TeamValue& value);

// Keeps its buffers between calls. Not thread-safe.
class BidCalculator {
 public:
  // Takes a price of at least 0 for each candidate, fills an offer for each, and returns the constraint checks made.
  uint64_t Compute(const TeamValue& value, std::span<const double> prices, std::vector<double>& bids);

 private:
  // A candidate whose offer is that of the one at `place` in kept_, but for their own values.
  struct Follower {
    uint32_t candidate = 0;
    size_t place = 0;
  };

  void Shortlist(const TeamValue& value, std::span<const double> prices);

  TeamMarginals marginals_;
  std::vector<uint32_t> kept_;
  std::vector<Follower> followers_;
  std::vector<double> offsets_;
};

}  // namespace muster::fms
