#include "solvers/capacity/dsa_groups.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "solvers/base/assert.h"

namespace muster::capacity {

void DsaGroups::Reset(GroupIndex group, const Holdings& holdings, bool may_open) {
  GroupState& state = group_states_[group] = {.estimate = GroupEstimate::Of(problem_, group, meter_, group)};
  stuck_.erase(group);
  for (const TaskIndex task : problem_.groups[group].tasks) {
    members_[task] = {};
    if (!holdings.of(task).agent) continue;
    members_[task] = {.open = true, .gain = holdings.of(task).gain};
    state.open = true;
  }
  if (may_open) Reopen(group);
}

void DsaGroups::Forget(GroupIndex group) {
  group_states_[group] = {};
  stuck_.erase(group);
}

bool DsaGroups::Reopen(GroupIndex group) {
  GroupState& state = group_states_[group];
  if (state.open || !state.estimate.viable()) return false;
  state.open = true;
  state.tried = 0;
  OpenMore(state, state.estimate.needed);
  return true;
}

void DsaGroups::Revise(GroupIndex group, absl::FunctionRef<void(TaskIndex, Terms)> tell) {
  GroupState& state = group_states_[group];
  const std::vector<GroupEstimate::Member>& all = state.estimate.members;
  meter_.Check(group, all.size());
  size_t held = 0;
  double total = 0;
  for (const GroupEstimate::Member& each : all) {
    const Member& member = members_[each.task];
    if (!member.open || !member.gain) continue;
    ++held;
    total += *member.gain;
  }
  MUSTER_ASSERT(held <= state.estimate.needed);
  const size_t missing = state.estimate.needed - held;
  state.progress = static_cast<double>(held) / static_cast<double>(state.estimate.needed);
  stuck_.erase(group);
  if (state.open && (missing > 0 || total <= 0)) stuck_.insert(group);

  for (const GroupEstimate::Member& each : all) {
    Member& member = members_[each.task];
    // A task is decisive if the group is complete with it and not without it.
    const bool decisive = missing == (member.gain ? 0 : 1);
    const double bonus = decisive ? total - member.gain.value_or(0) : std::max(0.0, state.estimate.share() - each.gain);
    const Terms terms{member.open, member.open ? bonus : 0};
    if (std::exchange(member.told, terms) != terms) tell(each.task, terms);
  }
}

std::vector<GroupIndex> DsaGroups::BackOff() {
  std::vector<GroupIndex> groups(stuck_.begin(), stuck_.end());
  std::ranges::sort(groups, {}, [this](GroupIndex g) {
    return std::tuple(group_states_[g].progress, group_states_[g].estimate.gain, g);
  });
  groups.resize((groups.size() + 7) / 8);
  for (const GroupIndex group : groups) {
    GroupState& state = group_states_[group];
    size_t missing = 0;
    for (const GroupEstimate::Member& each : state.estimate.members) {
      Member& member = members_[each.task];
      if (!member.open || member.gain) continue;
      member.open = false;
      ++missing;
    }
    const auto untried = std::count_if(state.estimate.members.begin() + static_cast<ptrdiff_t>(state.tried),
                                       state.estimate.members.end(),
                                       [this](const GroupEstimate::Member& each) { return !members_[each.task].open; });
    if (missing == 0 || missing > static_cast<size_t>(untried) ||
        state.estimate.members.size() == state.estimate.needed) {
      Close(group);
    } else {
      OpenMore(state, missing);
    }
  }
  return groups;
}

void DsaGroups::OpenMore(GroupState& state, size_t count) {
  for (; count > 0; ++state.tried) {
    if (!std::exchange(members_[state.estimate.members[state.tried].task].open, true)) --count;
  }
}

void DsaGroups::Close(GroupIndex group) {
  group_states_[group].open = false;
  for (const TaskIndex task : problem_.groups[group].tasks) members_[task].open = false;
}

}  // namespace muster::capacity
