#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <vector>

#include "solvers/deadline/board.h"

namespace muster {

// A task that a D-CTS agent can reach in time. The lesser is tried first.
struct Prospect {
  uint32_t tiers_below_top = 0;
  bool needs_team = false;  // The agent cannot complete it alone.
  double cost = 0;
  uint64_t key = 0;  // The task's.
  TaskIndex task;
  Stamp stamp = 0;
  Seconds trip = 0;

  auto operator<=>(const Prospect&) const = default;  // NOLINT(modernize-use-nullptr)
};

// The tasks that an agent has yet to try. Only the best few hundred are kept, so that memory does not grow with agents
// times tasks; the few agents that get through those survey the tasks again. Not thread-safe.
class Shortlist {
 public:
  bool empty() const { return heap_.empty(); }
  // Whether prospects were left out.
  bool cut() const { return cut_at_.has_value(); }

  void Add(const Prospect& prospect);
  // Removes the best.
  Prospect Take();
  // For an empty list that was cut: makes it take prospects again, and returns the best of those left out.
  Prospect Reopen();

 private:
  static constexpr size_t kKept = 256;

  void Trim();

  std::vector<Prospect> heap_;
  std::optional<Prospect> cut_at_;  // The best that was left out.
};

}  // namespace muster
