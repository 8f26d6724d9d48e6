#include "solvers/coalition/bounded/task_function.h"

#include <algorithm>
#include <bit>
#include <limits>
#include <numeric>

#include "solvers/coalition/rules/team_marginals.h"

namespace muster::bounded {
namespace {

constexpr double kEndless = std::numeric_limits<double>::infinity();

// For each team of a task with a table, by mask: its value plus its members' offsets, if there are any.
std::vector<double> AllTeamValues(const TeamValue& value, std::span<const double> offsets) {
  std::vector<double> values(value.table.size());
  for (size_t mask = 1; mask < values.size(); ++mask) {
    const int member = std::countr_zero(mask);
    values[mask] = values[mask & (mask - 1)] + value.own[member] + (offsets.empty() ? 0 : offsets[member]);
  }
  for (size_t mask = 1; mask < values.size(); ++mask) {
    values[mask] += value.table[mask] + value.SizeValue(std::popcount(mask));
  }
  return values;
}

uint64_t MinimiseTable(const TeamValue& value, Team kept, Team removed, TreeFunction& function) {
  // With the removed candidates as the high bits, the low bits of a mask are the team in the tree.
  std::vector<uint32_t> order(kept.begin(), kept.end());
  order.insert(order.end(), removed.begin(), removed.end());
  const std::vector<double> values = AllTeamValues(value.Restricted(order), {});
  std::vector<double> least(size_t{1} << kept.size(), kEndless);
  for (size_t mask = 0; mask < values.size(); ++mask) {
    double& cell = least[mask & (least.size() - 1)];
    cell = std::min(cell, values[mask]);
  }
  function.base = least[0];
  for (double& cell : least) cell -= function.base;
  function.gain = {.own = std::vector<double>(kept.size()), .table = std::move(least)};
  return values.size();
}

// least[s] = the minimum over j of lowest[j] + SizeValue(s + j), where lowest[j] sums the j lowest values of removed
// candidates. That is convex in j, so the best s + j never falls as s rises, and halving the range of s finds them all.
uint64_t MinimiseSizes(const TeamValue& value, Team kept, Team removed, TreeFunction& function) {
  std::vector<double> lowest(1, 0);
  for (const uint32_t candidate : removed) lowest.push_back(value.own[candidate]);
  std::sort(lowest.begin() + 1, lowest.end());
  std::partial_sum(lowest.begin(), lowest.end(), lowest.begin());

  struct Range {
    size_t begin, end;   // Of s.
    size_t least, most;  // Of s + j.
  };
  std::vector<double> least(kept.size() + 1, kEndless);
  std::vector<Range> ranges = {{0, least.size(), 0, value.candidates()}};
  uint64_t checks = 0;
  while (!ranges.empty()) {
    const Range range = ranges.back();
    ranges.pop_back();
    const size_t size = (range.begin + range.end) / 2;
    size_t worst = std::max(size, range.least);
    for (size_t whole = worst; whole <= std::min(size + removed.size(), range.most); ++whole, ++checks) {
      const double outcome = lowest[whole - size] + value.SizeValue(whole);
      if (outcome >= least[size]) continue;
      least[size] = outcome;
      worst = whole;
    }
    if (range.begin < size) ranges.push_back({range.begin, size, range.least, worst});
    if (size + 1 < range.end) ranges.push_back({size + 1, range.end, worst, range.most});
  }
  function.base = least[0];
  for (double& cell : least) cell -= function.base;
  function.gain = value.Restricted(kept);
  function.gain.by_size = std::move(least);
  return checks;
}

uint64_t BestOfTable(const TeamValue& value, std::span<const double> offsets, std::vector<uint32_t>& team) {
  const std::vector<double> values = AllTeamValues(value, offsets);
  for (auto mask = static_cast<size_t>(std::ranges::max_element(values) - values.begin()); mask != 0;
       mask &= mask - 1) {
    team.push_back(std::countr_zero(mask));
  }
  return values.size();
}

uint64_t BestOfSizes(const TeamValue& value, std::span<const double> offsets, std::vector<uint32_t>& team) {
  team.resize(value.candidates());
  std::iota(team.begin(), team.end(), 0);
  std::ranges::stable_sort(team, std::greater<>(), [&](uint32_t i) { return value.own[i] + offsets[i]; });
  double members = value.quorum ? value.quorum->value : 0;
  double best = 0;
  size_t best_size = 0;
  for (size_t size = 1; size <= team.size(); ++size) {
    members += value.own[team[size - 1]] + offsets[team[size - 1]];
    if (members + value.SizeValue(size) <= best || !value.Allows(Team(team).first(size))) continue;
    best = members + value.SizeValue(size);
    best_size = size;
  }
  team.resize(best_size);
  return value.candidates();
}

// Takes, one at a time, a candidate that is in a best team. A bonus for it then rules out the best teams without it.
uint64_t BestOfCovers(const TeamValue& value, std::span<const double> offsets, std::vector<uint32_t>& team) {
  constexpr double kRounding = 1e-12;
  const size_t count = value.candidates();
  std::vector<double> raised(offsets.begin(), offsets.end());
  std::vector<uint32_t> left(count);
  std::iota(left.begin(), left.end(), 0);
  TeamMarginals marginals;
  const auto reach = [&](uint32_t candidate) { return marginals.with(candidate) + raised[candidate]; };
  uint64_t checks = 0;
  double goal = 0;
  double members = 0;
  double best = 0;
  size_t best_size = 0;
  while (team.size() < std::min<size_t>(count, value.quorum->max_size)) {
    checks += marginals.Compute(value, raised);
    const auto next = std::ranges::max_element(left, {}, reach);
    if (team.empty()) goal = reach(*next);
    if (goal <= 0) break;
    team.push_back(*next);
    members += offsets[*next];
    raised[*next] += goal;
    left.erase(next);
    if (!value.Allows(team) || members + value(team) <= best) continue;
    best = members + value(team);
    best_size = team.size();
    if (best >= goal * (1 - kRounding)) break;
  }
  team.resize(best_size);
  return checks;
}

}  // namespace

uint64_t Minimise(const TeamValue& value, std::span<const double> weights, Team kept, TreeFunction& function) {
  std::vector<bool> is_kept(value.candidates());
  for (const uint32_t candidate : kept) is_kept[candidate] = true;
  std::vector<uint32_t> removed;
  function = {};
  for (uint32_t i = 0; i < value.candidates(); ++i) {
    if (is_kept[i]) continue;
    removed.push_back(i);
    function.slack = value.quorum ? std::max(function.slack, weights[i]) : function.slack + weights[i];
  }
  if (!value.table.empty()) return MinimiseTable(value, kept, removed, function);
  if (!value.quorum) return MinimiseSizes(value, kept, removed, function);
  function.gain = value.Restricted(kept);
  return 0;
}

uint64_t FindBestTeam(const TeamValue& value, std::span<const double> offsets, std::vector<uint32_t>& team) {
  team.clear();
  if (!value.table.empty()) return BestOfTable(value, offsets, team);
  if (value.quorum && !value.quorum->counts.empty()) return BestOfCovers(value, offsets, team);
  return BestOfSizes(value, offsets, team);
}

}  // namespace muster::bounded
