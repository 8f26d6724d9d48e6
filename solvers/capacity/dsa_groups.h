// The group nodes of `dsa`. A group decides which of its tasks are open to claims, and gives each open task a bonus, so
// that an agent which weighs one task sees its worth to the group:
//
//   the gain of the group's other held tasks           if the group is complete with this task and not without it,
//   max(0, the group's mean gain - the task's gain)    otherwise, with both gains taken from the GroupEstimate.
//
// Not thread-safe.
#pragma once

#include <optional>
#include <vector>

#include "absl/functional/function_ref.h"
#include "solvers/capacity/group_estimate.h"
#include "solvers/capacity/holdings.h"

namespace muster::capacity {

// What a group tells one of its tasks.
struct Terms {
  bool open = true;
  double bonus = 0;  // Added to the gain of whoever holds it, or takes it while it is free.

  bool operator==(const Terms&) const = default;
};

class DsaGroups {
 public:
  DsaGroups(const Problem& problem, Meter& meter) : problem_(problem), meter_(meter) {}

  // Starts again from the holdings. A group that is not held whole opens only if `may_open`.
  void Reset(GroupIndex group, const Holdings& holdings, bool may_open);
  void Forget(GroupIndex group);
  // A task's report: its holder's gain, if it has one.
  void Hear(TaskIndex task, std::optional<double> gain) { members_[task].gain = gain; }
  // Opens a group that had given up. Returns whether it had.
  bool Reopen(GroupIndex group);
  // Calls `tell` for each task whose terms have changed.
  void Revise(GroupIndex group, absl::FunctionRef<void(TaskIndex, Terms)> tell);

  // Whether some group is open and, at its last revision, was not whole or gained nothing.
  bool any_stuck() const { return !stuck_.empty(); }
  // The least complete eighth of the stuck groups open other tasks, or close. Returns them; each needs a Revise.
  std::vector<GroupIndex> BackOff();

 private:
  struct Member {
    bool open = false;
    std::optional<double> gain;
    std::optional<Terms> told;
  };
  struct GroupState {
    GroupEstimate estimate;
    size_t tried = 0;  // How many of the estimate's members have been tried.
    bool open = false;
    double progress = 0;  // The share of its tasks that are held.
  };

  void OpenMore(GroupState& state, size_t count);
  void Close(GroupIndex group);

  const Problem& problem_;
  Meter& meter_;
  IndexMap<TaskIndex, Member> members_;
  IndexMap<GroupIndex, GroupState> group_states_;
  IndexSet<GroupIndex> stuck_;
};

}  // namespace muster::capacity
