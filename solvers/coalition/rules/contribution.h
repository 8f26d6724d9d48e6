#pragma once

#include <cstdint>
#include <vector>

#include "solvers/coalition/rules/team_value.h"

namespace muster {

// The least and the most that a candidate can add by joining any team of the others.
struct Contribution {
  double least = 0;
  double most = 0;

  bool operator==(const Contribution&) const = default;
};

// Fills one for each candidate, and returns the constraint checks made: n 2^(n-1) for a table, and n otherwise. They
// are exact, but with a quorum, where they are bounds: a candidate may complete the best team or spoil it.
uint64_t FindContributions(const TeamValue& value, std::vector<Contribution>& contributions);

}  // namespace muster
