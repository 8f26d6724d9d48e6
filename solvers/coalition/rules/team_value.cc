#include "solvers/coalition/rules/team_value.h"

#include <algorithm>
#include <bit>

#include "solvers/problem/demand.h"

namespace muster {

TeamValue TeamValue::Of(const Task& task) {
  TeamValue value;
  value.Read(task);
  return value;
}

void TeamValue::Read(const Task& task) {
  by_size = task.value_by_size;
  table = task.value_table;
  own.resize(task.offers.size());
  std::ranges::transform(task.offers, own.begin(), &Edge::value);
  if (!task.demand.value) return quorum.reset();
  if (!quorum) quorum.emplace();
  quorum->value = *task.demand.value;
  quorum->min_size = MinTeam(task.demand);
  quorum->max_size = MaxTeam(task.demand);
  quorum->counts.clear();
  for (const SkillNeed& need : task.demand.skills) {
    if (need.count > 0) quorum->counts.push_back(need.count);
  }
  quorum->covers.resize(task.offers.size());
  std::ranges::transform(task.offers, quorum->covers.begin(), &Edge::covers);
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

TeamValue TeamValue::Beside(Team fixed, Team kept) const {
  std::vector<uint32_t> both(kept.begin(), kept.end());
  both.insert(both.end(), fixed.begin(), fixed.end());
  TeamValue part = Restricted(both);
  part.own.resize(kept.size());
  if (!table.empty()) {
    // The teams that hold all of `fixed` are the last.
    part.table.erase(part.table.begin(), part.table.end() - (ptrdiff_t{1} << kept.size()));
    const double alone = part.table[0];
    for (double& entry : part.table) entry -= alone;
  }
  const bool is_complete = Allows(fixed);
  const double earned = is_complete ? SizeValue(fixed.size()) : 0;
  for (size_t size = 1; size < by_size.size(); ++size) part.by_size[size] = SizeValue(size + fixed.size()) - earned;
  if (by_size.size() == 1) part.by_size[0] -= earned;
  if (!quorum) return part;

  const auto present = static_cast<uint32_t>(fixed.size());
  Quorum& rest = *part.quorum;
  rest = {.value = is_complete && !fixed.empty() ? 0 : quorum->value,
          .min_size = std::max(quorum->min_size, present + 1) - present,
          .max_size = std::max(quorum->max_size, present + 1) - present,
          .covers = std::vector<uint32_t>(kept.size())};
  for (const uint32_t member : is_complete ? Team() : fixed) rest.value += own[member];
  for (size_t skill = 0; skill < quorum->counts.size(); ++skill) {
    const auto has_it = [this, skill](uint32_t member) { return quorum->covers[member] >> skill & 1; };
    const auto covered = static_cast<uint32_t>(std::ranges::count_if(fixed, has_it));
    if (covered >= quorum->counts[skill]) continue;
    for (size_t i = 0; i < kept.size(); ++i) rest.covers[i] |= has_it(kept[i]) << rest.counts.size();
    rest.counts.push_back(quorum->counts[skill] - covered);
  }
  return part;
}

void TeamValue::Scale(double factor) {
  for (std::vector<double>* values : {&own, &by_size, &table}) {
    for (double& value : *values) value *= factor;
  }
  if (quorum) quorum->value *= factor;
}

}  // namespace muster
