// The function-to-variable messages of Fast-Max-Sum. A task's bid for candidate i is
//
//   bid[i] = max(0, max over teams with i of net(team) - max over teams without i of net(team)), where
//   net(team) = value(team) - the sum of the prices of its members other than i.
//
// An agent may stay idle, so all negative bids would mean the same to it, and are given as 0. A candidate belongs to
// the best team exactly if its bid is above its price.
//
// Cost: that of TeamMarginals over the candidates that are present. With counted skills, a team can use only the best
// few candidates with the same skills. The search covers only those, and the bids of the rest are derived from the last
// of them.
#pragma once

#include <limits>
#include <span>
#include <vector>

#include "solvers/coalition/rules/team_marginals.h"

namespace muster::fms {

// The price of a candidate that is not available. Its bid is 0.
inline constexpr double kAbsent = std::numeric_limits<double>::infinity();

// About the most that a team earns, for tolerances to be relative to. Penalties, however large, do not count.
double ScaleOf(const TeamValue& value);

// Keeps its buffers between calls. Not thread-safe.
class BidCalculator {
 public:
  // Takes a price of at least 0 for each candidate, fills in a bid for each, and returns the constraint checks made.
  uint64_t Compute(const TeamValue& value, std::span<const double> prices, std::vector<double>& bids);

 private:
  // A candidate that was left out of the search. Its bid is that of its leader, kept_[place], plus the difference
  // between their own values.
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
