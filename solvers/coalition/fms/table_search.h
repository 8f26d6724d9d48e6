// Branch and bound for the bids of a task with a table of values (Macarthur et al. 2011, Algorithm 3).
//
// Each level of the search tree puts one candidate in or out. A branch's upper bound is the greatest value among its
// teams, less the prices of the candidates already in, and the branch is cut if that cannot beat the best team found.
// One search finds the best team of all. One more for each candidate finds the best team that differs from it in that
// candidate.
//
// Departures from the paper:
// - Where neither branch dominates, both are explored, the more promising first. As printed, the search stops there.
// - The lower bound is the best team found so far.
// - Enumeration gives all bids in one pass over the table, so a search that has cost more than that gives up.
//
// Cost: 2^n to build, in time and memory; then from n^2 to 2^n for all n bids.
#pragma once

#include <span>
#include <vector>

#include "solvers/coalition/rules/team_value.h"

namespace muster::fms {

// Not thread-safe.
class TableSearch {
 public:
  // Over the teams of the candidates `present`, in rising order, for a value with a table. Values each team once.
  TableSearch(const TeamValue& value, std::vector<uint32_t> present);

  size_t teams() const { return tree_.size() / 2; }

  // Fills `bids` as BidCalculator would, unless it gives up and returns false. Either way it adds to `checks` the
  // branches that it bounded.
  bool Compute(std::span<const double> prices, std::vector<double>& bids, uint64_t& checks) const;

 private:
  class Descent;

  std::vector<uint32_t> present_;
  // A binary heap of the best value below each branch. The leaf of a team is at teams() + its mask.
  std::vector<double> tree_;
};

}  // namespace muster::fms
