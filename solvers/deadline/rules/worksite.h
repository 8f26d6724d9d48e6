#pragma once

#include <span>

#include "absl/container/inlined_vector.h"
#include "solvers/problem/problem.h"

namespace muster {

// Work this close to a workload counts as reaching it.
inline constexpr double kWorkTolerance = 1e-6;

// The whole seconds that `work` takes at `rate`; kNever if it never ends.
Seconds WorkSeconds(double work, double rate);

// The work on one deadline task as agents arrive, each starting at once. The model and the solvers both count with it,
// so they agree on when a task is done.
class Worksite {
 public:
  Worksite() = default;
  // `remaining` is left at time `since`, with nobody there.
  Worksite(const Problem& problem, TaskIndex task, double remaining, Seconds since)
      : problem_(&problem), task_(task), remaining_(remaining), since_(since) {}

  // The same, in place.
  void Restart(double remaining, Seconds since) {
    remaining_ = remaining;
    since_ = since;
    rate_ = 0;
    members_.clear();
  }

  // Agents join in order of arrival. One that arrived before `since` counts from then.
  void Join(AgentIndex agent, Seconds arrival);

  // When those who have joined finish, deadline or not; kNever if they never do.
  Seconds Finish() const;
  // For a time from the last arrival on.
  double RemainingAt(Seconds time) const;
  std::span<const AgentIndex> members() const { return members_; }

 private:
  const Problem* problem_ = nullptr;
  TaskIndex task_;
  double remaining_ = 0;
  Seconds since_ = 0;
  double rate_ = 0;
  absl::InlinedVector<AgentIndex, 4> members_;
};

}  // namespace muster
