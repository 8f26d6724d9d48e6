#include "solvers/capacity/dsa_groups.h"

#include <algorithm>
#include <tuple>
#include <utility>

namespace muster::capacity {

void DsaGroups::Reset(GroupIndex group, const Holdings& holdings, bool may_open) {
  Team& team = teams_[group] = {.prospect = Prospect::Of(problem_, group, meter_, group)};
  stuck_.erase(group);
  for (const TaskIndex task : problem_.groups[group].tasks) {
    members_[task] = {};
    if (!holdings.of(task).agent) continue;
    members_[task] = {.open = true, .gain = holdings.of(task).gain};
    team.open = true;
  }
  if (may_open) Reopen(group);
}

void DsaGroups::Forget(GroupIndex group) {
  teams_[group] = {};
  stuck_.erase(group);
}

bool DsaGroups::Reopen(GroupIndex group) {
  Team& team = teams_[group];
  if (team.open || !team.prospect.viable()) return false;
  team.open = true;
  team.tried = 0;
  OpenMore(team, team.prospect.needed);
  return true;
}

void DsaGroups::Revise(GroupIndex group, absl::FunctionRef<void(TaskIndex, Terms)> tell) {
  Team& team = teams_[group];
  const std::vector<Prospect::Member>& all = team.prospect.members;
  meter_.Check(group, all.size());
  size_t held = 0;
  double total = 0;
  for (const Prospect::Member& each : all) {
    const Member& member = members_[each.task];
    if (!member.open || !member.gain) continue;
    ++held;
    total += *member.gain;
  }
  const size_t missing = team.prospect.needed - held;
  team.progress = static_cast<double>(held) / static_cast<double>(team.prospect.needed);
  stuck_.erase(group);
  if (team.open && (missing > 0 || total <= 0)) stuck_.insert(group);

  for (const Prospect::Member& each : all) {
    Member& member = members_[each.task];
    // Until the others hang on it, a task that is worth little alone is raised to the group's mean.
    const bool decisive = missing == (member.gain ? 0 : 1);
    const double bonus = decisive ? total - member.gain.value_or(0) : std::max(0.0, team.prospect.share() - each.gain);
    const Terms terms{member.open, member.open ? bonus : 0};
    if (std::exchange(member.told, terms) != terms) tell(each.task, terms);
  }
}

std::vector<GroupIndex> DsaGroups::GiveWay() {
  std::vector<GroupIndex> groups(stuck_.begin(), stuck_.end());
  std::ranges::sort(groups, {},
                    [this](GroupIndex g) { return std::tuple(teams_[g].progress, teams_[g].prospect.gain, g); });
  groups.resize((groups.size() + 7) / 8);
  for (const GroupIndex group : groups) {
    Team& team = teams_[group];
    size_t missing = 0;
    for (const Prospect::Member& each : team.prospect.members) {
      Member& member = members_[each.task];
      if (!member.open || member.gain) continue;
      member.open = false;
      ++missing;
    }
    const auto untried =
        std::count_if(team.prospect.members.begin() + static_cast<ptrdiff_t>(team.tried), team.prospect.members.end(),
                      [this](const Prospect::Member& each) { return !members_[each.task].open; });
    if (missing == 0 || missing > static_cast<size_t>(untried) ||
        team.prospect.members.size() == team.prospect.needed) {
      Close(group);
    } else {
      OpenMore(team, missing);
    }
  }
  return groups;
}

void DsaGroups::OpenMore(Team& team, size_t count) {
  for (; count > 0; ++team.tried) {
    if (!std::exchange(members_[team.prospect.members[team.tried].task].open, true)) --count;
  }
}

void DsaGroups::Close(GroupIndex group) {
  teams_[group].open = false;
  for (const TaskIndex task : problem_.groups[group].tasks) members_[task].open = false;
}

}  // namespace muster::capacity
