#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "solvers/problem/problem.h"

namespace muster {

// A team, as positions among a task's candidates, each at most once.
using Team = std::span<const uint32_t>;

// What makes a team of a task with derived candidates complete.
struct Quorum {
  double value = 0;
  uint32_t min_size = 1;
  uint32_t max_size = 1;
  std::vector<uint32_t> counts;  // How many members must have each skill. One member counts for all that it has.
  std::vector<uint32_t> covers;  // For each candidate: bit i is set if it has skill i.
};

// The value of each team of a coalition task's candidates:
//
//   the members' own values + by_size[min(size, last)] + table[mask] + the quorum's value.
//
// The empty team is worth 0. So is one that misses its quorum; it is never published, as its agents might as well idle.
// A function has a table or a quorum, never both.
struct TeamValue {
  std::vector<double> own;
  std::vector<double> by_size;
  std::vector<double> table;
  std::optional<Quorum> quorum;

  // Candidate i is `task.offers[i]`.
  static TeamValue Of(const Task& task);
  // The same, in place.
  void Read(const Task& task);

  size_t candidates() const { return own.size(); }
  // 0 for the empty team.
  double SizeValue(size_t size) const {
    return size == 0 || by_size.empty() ? 0 : by_size[std::min(size, by_size.size() - 1)];
  }
  // Whether the team may be published. The empty team may.
  bool Allows(Team team) const;
  double operator()(Team team) const;

  // The same function with only the candidates `kept`, in that order. The others never join.
  TeamValue Restricted(Team kept) const;
  // The same, but of what they add to the team `fixed`, which is there in any case and may be incomplete.
  TeamValue Beside(Team fixed, Team kept) const;
  void Scale(double factor);
};

}  // namespace muster
