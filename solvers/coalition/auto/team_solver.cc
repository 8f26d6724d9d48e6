#include "solvers/coalition/auto/team_solver.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <limits>

#include "solvers/base/simd/kernels.h"

namespace muster::coalition {
namespace {

constexpr double kImpossible = -HUGE_VAL;
constexpr size_t kHalfBits = 5;
constexpr size_t kMaxListed = 2 * kHalfBits;
constexpr size_t kMaxInserted = 12;

double LargestSize(std::span<const double> values) {
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

// The state of the dynamic program after a member with the skills `covers` joins. A state is a mixed-radix number with
// one digit for each skill: how many members have it, up to the count needed.
size_t SkillsAfter(const Quorum& quorum, size_t skills, uint32_t covers) {
  size_t stride = 1;
  for (const uint32_t needed : quorum.counts) {
    if ((covers & 1) != 0 && skills / stride % (needed + 1) < needed) skills += stride;
    stride *= needed + 1;
    covers >>= 1;
  }
  return skills;
}

}  // namespace

void TeamSolver::Load(TaskIndex task) {
  Subproblem& subproblem = subproblems_[task];
  pairs_ -= subproblem.candidates.size();
  subproblem.candidates.clear();
  subproblem.options.clear();
  subproblem.bonus.assign(1, 0);
  subproblem.form = Form::kSizes;
  subproblem.most = 0;
  subproblem.magnitude = 0;
  scales_[task] = {};
  if (!world_.problem().tasks.contains(task)) return;

  const TeamValue& value = world_.ValueOf(task);
  const std::vector<Edge>& edges = world_.problem().tasks[task].edges;
  const size_t count = edges.size();
  pairs_ += count;
  costs_.resize(std::max(costs_.size(), count));
  subproblem.candidates.reserve(count);
  const double reward = value.quorum ? value.quorum->value : 0;
  subproblem.magnitude = LargestSize(value.table) + LargestSize(value.by_size) + std::abs(reward);
  for (size_t i = 0; i < count; ++i) {
    subproblem.candidates.push_back({edges[i].agent, value.own[i]});
    subproblem.magnitude += std::abs(value.own[i]);
  }
  const size_t least = value.quorum ? value.quorum->min_size : 1;
  subproblem.most = value.quorum ? std::min<size_t>(value.quorum->max_size, count) : count;
  subproblem.bonus.resize(std::min<size_t>(std::max(least + 1, value.by_size.size()), subproblem.most + 1));
  for (size_t size = 1; size < subproblem.bonus.size(); ++size) {
    subproblem.bonus[size] = size < least ? kImpossible : reward + value.SizeValue(size);
  }
  work_ += 4 + count / 2 + value.table.size() / 16;

  if (value.quorum && !value.quorum->counts.empty()) subproblem.form = Form::kSkills;
  if (!value.table.empty()) subproblem.form = count <= kMaxListed ? Form::kList : Form::kTable;
  if (subproblem.form == Form::kList) ListOptions(task, subproblem);
  const double worth = Best(task, [](AgentIndex) { return 0.0; });
  scales_[task] = {worth, worth / static_cast<double>(std::max<size_t>(1, best_.size()))};
}

double TeamSolver::RoundingAllowance(TaskIndex task) const {
  const Subproblem& subproblem = subproblems_[task];
  double size = subproblem.magnitude;
  for (size_t i = 0; i < subproblem.candidates.size(); ++i) size += costs_[i];
  return 2 * std::numeric_limits<double>::epsilon() * (subproblem.most + 4) * size;
}

void TeamSolver::SpendOn(uint64_t operations, uint64_t per_unit) { work_ += 1 + operations / per_unit; }

void TeamSolver::ListOptions(TaskIndex task, Subproblem& subproblem) {
  std::fill_n(costs_.begin(), subproblem.candidates.size(), 0);
  const std::span<const double> values = TotalTable(task, subproblem);
  of_parts_.assign(values.size(), 0);  // By mask: the greatest value of the team or any subset of it.
  for (uint32_t mask = 1; mask < values.size(); ++mask) {
    double part = 0;
    for (uint32_t rest = mask; rest != 0; rest &= rest - 1) part = std::max(part, of_parts_[mask ^ (rest & -rest)]);
    if (values[mask] > part) subproblem.options.push_back({values[mask], mask});
    of_parts_[mask] = std::max(part, values[mask]);
  }
  work_ += values.size() / 4;
}

template <typename Visit>
void TeamSolver::VisitOptions(const Subproblem& subproblem, Visit visit) {
  // The costs of each set of the first five candidates, and of the rest.
  std::array<std::array<double, size_t{1} << kHalfBits>, 2> sums;  // NOLINT(*-member-init)
  sums[0][0] = sums[1][0] = 0;
  for (size_t i = 0; i < subproblem.candidates.size(); ++i) {
    double* half = sums[i < kHalfBits ? 0 : 1].data();
    const size_t known = size_t{1} << (i < kHalfBits ? i : i - kHalfBits);
    const double cost = costs_[i];
    for (size_t set = 0; set < known; ++set) half[known + set] = half[set] + cost;
  }
  for (const Option& option : subproblem.options) {
    visit(option.mask, option.value - sums[0][option.mask % sums[0].size()] - sums[1][option.mask >> kHalfBits]);
  }
  SpendOn(subproblem.options.size(), 8);
}

std::span<double> TeamSolver::TotalTable(TaskIndex task, const Subproblem& subproblem) {
  const TeamValue& value = world_.ValueOf(task);
  const size_t teams = value.table.size();
  weights_.resize(subproblem.candidates.size());
  for (size_t i = 0; i < weights_.size(); ++i) weights_[i] = subproblem.candidates[i].own - costs_[i];
  totals_.resize(std::max(totals_.size(), teams));
  simd::For(teams).team_totals(weights_, value.table.data(), totals_.data());
  for (size_t mask = 1; mask < teams && !value.by_size.empty(); ++mask)
    totals_[mask] += subproblem.Bonus(std::popcount(mask));
  totals_[0] = 0;
  SpendOn(teams, 16);
  return {totals_.data(), teams};
}

void TeamSolver::Unpack(size_t mask) {
  for (; mask != 0; mask &= mask - 1) best_.push_back(std::countr_zero(mask));
}

size_t TeamSolver::MostUseful(const Subproblem& subproblem) const {
  if (subproblem.most < subproblem.bonus.size()) return subproblem.most;
  size_t gainful = 0;
  for (size_t i = 0; i < subproblem.candidates.size(); ++i) gainful += subproblem.candidates[i].own > costs_[i] ? 1 : 0;
  return std::min<size_t>(subproblem.most, std::max(gainful, subproblem.bonus.size() - 1));
}

void TeamSolver::Rank(const Subproblem& subproblem, uint32_t skipped, size_t count) {
  const bool inserts = count <= kMaxInserted;
  ranked_.resize(subproblem.candidates.size() + 1);
  size_t kept = 0;
  double threshold = count == 0 ? HUGE_VAL : kImpossible;
  for (uint32_t i = 0; i < subproblem.candidates.size(); ++i) {
    const double weight = subproblem.candidates[i].own - costs_[i];
    if (weight <= threshold || i == skipped) continue;
    size_t at = kept;
    for (; inserts && at > 0 && ranked_[at - 1].weight < weight; --at) ranked_[at] = ranked_[at - 1];
    ranked_[at] = {weight, i};
    if (!inserts || kept < count) ++kept;
    if (inserts && kept == count) threshold = ranked_[kept - 1].weight;
  }
  ranked_.resize(kept);
  SpendOn(subproblem.candidates.size(), inserts ? 5 : 1);
  if (inserts) return;
  std::ranges::sort(ranked_, [](const Ranked& a, const Ranked& b) {
    return a.weight != b.weight ? a.weight > b.weight : a.place < b.place;
  });
  ranked_.resize(std::min(kept, count));
}

void TeamSolver::ThinOut(const Subproblem& subproblem, const Quorum& quorum) {
  alike_.assign(size_t{1} << quorum.counts.size(), 0);
  std::erase_if(ranked_, [&](const Ranked& one) { return ++alike_[quorum.covers[one.place]] > subproblem.most; });
}

double TeamSolver::Cover(const Subproblem& subproblem, const Quorum& quorum, uint32_t forced) {
  const size_t sizes = subproblem.most + 1;
  size_t skill_states = 1;
  for (const uint32_t needed : quorum.counts) skill_states *= needed + 1;
  weights_.assign(skill_states * sizes, kImpossible);
  ends_.assign(weights_.size(), 0);
  links_.resize(1);
  if (forced == kNobody) {
    weights_[0] = 0;
  } else {
    weights_[SkillsAfter(quorum, 0, quorum.covers[forced]) * sizes + 1] = subproblem.candidates[forced].own;
  }
  // A member only leads to a higher state, so going through them downward uses each member at most once.
  for (const Ranked& one : ranked_) {
    for (size_t skills = skill_states; skills-- > 0;) {
      const size_t next = SkillsAfter(quorum, skills, quorum.covers[one.place]) * sizes + 1;
      for (size_t size = subproblem.most; size-- > 0;) {
        const double total = weights_[skills * sizes + size] + one.weight;
        if (total <= weights_[next + size]) continue;
        weights_[next + size] = total;
        links_.push_back({one.place, ends_[skills * sizes + size]});
        ends_[next + size] = links_.size() - 1;
      }
    }
  }
  SpendOn(ranked_.size() * weights_.size(), 6);

  double best = forced == kNobody ? 0 : kImpossible;
  uint32_t end = 0;
  for (size_t size = 1, state = (skill_states - 1) * sizes + 1; size < sizes; ++size, ++state) {
    if (weights_[state] + subproblem.Bonus(size) <= best) continue;
    best = weights_[state] + subproblem.Bonus(size);
    end = ends_[state];
  }
  for (best_.clear(); end != 0; end = links_[end].before) best_.push_back(links_[end].place);
  return best;
}

double TeamSolver::Solve(TaskIndex task, const Subproblem& subproblem) {
  best_.clear();
  double best = 0;
  if (subproblem.form == Form::kList) {
    uint32_t chosen = 0;
    VisitOptions(subproblem, [&](uint32_t mask, double total) {
      chosen = total > best ? mask : chosen;
      best = std::max(best, total);
    });
    Unpack(chosen);
  } else if (subproblem.form == Form::kTable) {
    const std::span<const double> totals = TotalTable(task, subproblem);
    const size_t chosen = simd::Vector().best_place(totals);
    best = totals[chosen];
    Unpack(chosen);
  } else if (subproblem.form == Form::kSkills) {
    const Quorum& quorum = *world_.ValueOf(task).quorum;
    Rank(subproblem, kNobody, subproblem.candidates.size());
    ThinOut(subproblem, quorum);
    best = Cover(subproblem, quorum, kNobody);
  } else {
    Rank(subproblem, kNobody, MostUseful(subproblem));
    double sum = 0;
    size_t chosen = 0;
    for (size_t size = 1; size <= ranked_.size(); ++size) {
      sum += ranked_[size - 1].weight;
      chosen = sum + subproblem.Bonus(size) > best ? size : chosen;
      best = std::max(best, sum + subproblem.Bonus(size));
    }
    for (size_t rank = 0; rank < chosen; ++rank) best_.push_back(ranked_[rank].place);
  }
  return best;
}

double TeamSolver::MarginalValue(TaskIndex task, const Subproblem& subproblem, uint32_t place) {
  double with = kImpossible;
  double without = 0;
  if (subproblem.form == Form::kList) {
    static constexpr std::array<double, 3> kExcluded = {kImpossible, 0, kImpossible};
    VisitOptions(subproblem, [&](uint32_t mask, double total) {
      const uint32_t is_in = mask >> place & 1;
      with = std::max(with, total + kExcluded[is_in]);
      without = std::max(without, total + kExcluded[is_in + 1]);
    });
  } else if (subproblem.form == Form::kTable) {
    double* totals = TotalTable(task, subproblem).data();
    const size_t count = subproblem.candidates.size();
    of_parts_.resize(2 * count);
    simd::Vector().fold_totals(count, totals, of_parts_.data(), &of_parts_[count]);
    with = of_parts_[place];
    without = of_parts_[count + place];
  } else if (subproblem.form == Form::kSkills) {
    const Quorum& quorum = *world_.ValueOf(task).quorum;
    Rank(subproblem, place, subproblem.candidates.size());
    ThinOut(subproblem, quorum);
    with = Cover(subproblem, quorum, place);
    without = Cover(subproblem, quorum, kNobody);
  } else {
    Rank(subproblem, place, MostUseful(subproblem));
    double sum = 0;
    for (size_t others = 0; others <= ranked_.size(); ++others) {
      if (others > 0) sum += ranked_[others - 1].weight;
      without = std::max(without, sum + subproblem.Bonus(others));
      if (others < subproblem.most) with = std::max(with, sum + subproblem.Bonus(others + 1));
    }
    with += subproblem.candidates[place].own;
  }
  return with - without;
}

}  // namespace muster::coalition
