// The maximisation at a task in max-sum: for each candidate, the best team with it and the best without it, when each
// other member brings an offset.
//
// Cost, for n candidates:
// - with a table, every team is looked at once: 2^n;
// - by size, the best team of each size is a prefix of the sorted candidates: n log n (Tarlow, Givoni and Zemel 2010);
// - with counted skills, a dynamic program runs forward and backward over the size and the skills covered so far: n
// times
//   its states.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solvers/coalition/rules/team_value.h"

namespace muster {

// Keeps its buffers between calls. Not thread-safe.
class TeamMarginals {
 public:
  // One finite offset for each candidate. Returns the constraint checks made: the teams, or partial teams, valued.
  uint64_t Compute(const TeamValue& value, std::span<const double> offsets);

  // The most that a team with the candidate gets: its value plus the offsets of the *other* members.
  double with(size_t candidate) const { return with_[candidate]; }
  // The same over the teams without it, the empty one included.
  double without(size_t candidate) const { return without_[candidate]; }

 private:
  // These raise with_, which counts the candidate's own offset until the end, and without_.
  uint64_t OverTable(const TeamValue& value);
  uint64_t OverSizes();
  uint64_t OverCovers(const TeamValue& value, bool complete);

  std::vector<double> with_;
  std::vector<double> without_;
  std::vector<double> weights_;  // What each member adds.
  std::vector<double> bonus_;    // What a team of each size gets.
  std::vector<uint32_t> order_;
  std::vector<double> sums_;
  std::vector<double> best_;
};

}  // namespace muster
