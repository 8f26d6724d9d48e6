#include "solvers/model/teams/team_value.h"

#include <algorithm>
#include <bit>

#include "solvers/model/teams/demand.h"

namespace muster {

TeamValue TeamValue::Of(const Task& task) {
  TeamValue value{.by_size = task.value_by_size, .table = task.value_table};
  value.own.reserve(task.edges.size());
  for (const Edge& edge : task.edges) value.own.push_back(edge.value);
  if (!task.demand.value) return value;
  Quorum& quorum = value.quorum.emplace();
  quorum.value = *task.demand.value;
  quorum.min_size = MinTeam(task.demand);
  quorum.max_size = MaxTeam(task.demand);
  for (const SkillNeed& need : task.demand.skills) {
    if (need.count > 0) quorum.counts.push_back(need.count);
  }
  quorum.covers.reserve(task.edges.size());
  for (const Edge& edge : task.edges) quorum.covers.push_back(edge.covers);
  return value;
}

bool TeamValue::Allows(Team team) const {
  if (!quorum || team.empty()) return true;
  if (team.size() < quorum->min_size || team.size() > quorum->max_size) return false;
  for (size_t skill = 0; skill < quorum->counts.size(); ++skill) {
    const auto has_it = [this, skill](uint32_t member) { return (quorum->covers[member] >> skill & 1) != 0; };
    if (std::ranges::count_if(team, has_it) < quorum->counts[skill]) return false;
  }
  return true;
}

double TeamValue::operator()(Team team) const {
  if (team.empty() || !Allows(team)) return 0;
  double total = SizeValue(team.size()) + (quorum ? quorum->value : 0);
  size_t mask = 0;
  for (const uint32_t member : team) {
    total += own[member];
    if (!table.empty()) mask |= size_t{1} << member;
  }
  return table.empty() ? total : total + table[mask];
}

TeamValue TeamValue::Restricted(Team kept) const {
  TeamValue part{.by_size = by_size, .quorum = quorum};
  if (quorum) part.quorum->covers.clear();
  for (const uint32_t member : kept) {
    part.own.push_back(own[member]);
    if (quorum) part.quorum->covers.push_back(quorum->covers[member]);
  }
  if (table.empty()) return part;
  std::vector<uint32_t> masks(size_t{1} << kept.size());
  part.table.resize(masks.size());
  for (size_t mask = 1; mask < masks.size(); ++mask) {
    masks[mask] = masks[mask & (mask - 1)] | 1U << kept[std::countr_zero(mask)];
    part.table[mask] = table[masks[mask]];
  }
  return part;
}

}  // namespace muster
