// What a task computes in bounded max-sum: its function on the tree, and its best team.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solvers/coalition/rules/team_value.h"

namespace muster::bounded {

// A task's value as a function of the candidates whose edges are in the tree. Whatever the others do, the real value is
// at most this plus `slack`.
struct TreeFunction {
  TeamValue gain;   // Relative to the empty team.
  double base = 0;  // The value of the empty team.
  double slack = 0;

  double operator()(Team team) const { return base + gain(team); }
};

// Builds the tree function of the candidates `kept`, in that order, and returns the constraint checks made. `weights`
// has the edge weight of each candidate of `value`.
//
//   function(S) = min over sets R of removed candidates of value(S and R together)
//   slack       = the sum of the removed candidates' weights
//
// That takes 2^n for a table, and n log n for values by size. With a quorum, a team is valued as if the removed
// candidates stayed away, as they do unless the task admits them. Each weight is then the whole range of the task's
// values, so the slack is one weight.
uint64_t Minimise(const TeamValue& value, std::span<const double> weights, Team kept, TreeFunction& function);

// Finds a team with the greatest sum of its value and its members' offsets, and returns the constraint checks made. The
// team is one that `value` allows, and is empty unless another does better. Costs as TeamMarginals does; with counted
// skills, once for each member.
uint64_t FindBestTeam(const TeamValue& value, std::span<const double> offsets, std::vector<uint32_t>& team);

}  // namespace muster::bounded
