#include "solvers/coalition/auto/teams.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <limits>

#include "solvers/base/simd/kernels.h"

namespace muster::market {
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

// The skills that a team has so far, as one number with a digit for each, after a member joins.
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

void Teams::Load(TaskIndex task) {
  Site& site = sites_[task];
  pairs_ -= site.seats.size();
  site.seats.clear();
  site.options.clear();
  site.bonus.assign(1, 0);
  site.form = Form::kSizes;
  site.most = 0;
  site.magnitude = 0;
  scales_[task] = {};
  if (!world_.problem().tasks.contains(task)) return;

  const TeamValue& value = world_.ValueOf(task);
  const std::vector<Edge>& edges = world_.problem().tasks[task].edges;
  const size_t count = edges.size();
  pairs_ += count;
  costs_.resize(std::max(costs_.size(), count));
  site.seats.reserve(count);
  const double reward = value.quorum ? value.quorum->value : 0;
  site.magnitude = LargestSize(value.table) + LargestSize(value.by_size) + std::abs(reward);
  for (size_t i = 0; i < count; ++i) {
    site.seats.push_back({edges[i].agent, value.own[i]});
    site.magnitude += std::abs(value.own[i]);
  }
  const size_t least = value.quorum ? value.quorum->min_size : 1;
  site.most = value.quorum ? std::min<size_t>(value.quorum->max_size, count) : count;
  site.bonus.resize(std::min<size_t>(std::max(least + 1, value.by_size.size()), site.most + 1));
  for (size_t size = 1; size < site.bonus.size(); ++size) {
    site.bonus[size] = size < least ? kImpossible : reward + value.SizeValue(size);
  }
  work_ += 4 + count / 2 + value.table.size() / 16;

  if (value.quorum && !value.quorum->counts.empty()) site.form = Form::kSkills;
  if (!value.table.empty()) site.form = count <= kMaxListed ? Form::kList : Form::kTable;
  if (site.form == Form::kList) ListOptions(task, site);
  const double worth = Best(task, [](AgentIndex) { return 0.0; });
  scales_[task] = {worth, worth / static_cast<double>(std::max<size_t>(1, best_.size()))};
}

double Teams::Slack(TaskIndex task) const {
  const Site& site = sites_[task];
  double size = site.magnitude;
  for (size_t i = 0; i < site.seats.size(); ++i) size += costs_[i];
  return 2 * std::numeric_limits<double>::epsilon() * (site.most + 4) * size;
}

void Teams::Count(uint64_t checks, uint64_t per_unit) {
  checks_ += checks;
  work_ += 1 + checks / per_unit;
}

void Teams::ListOptions(TaskIndex task, Site& site) {
  std::fill_n(costs_.begin(), site.seats.size(), 0);
  const std::span<const double> values = TotalTable(task, site);
  of_parts_.assign(values.size(), 0);  // The most that a team, or a part of it, is worth.
  for (uint32_t mask = 1; mask < values.size(); ++mask) {
    double part = 0;
    for (uint32_t rest = mask; rest != 0; rest &= rest - 1) part = std::max(part, of_parts_[mask ^ (rest & -rest)]);
    if (values[mask] > part) site.options.push_back({values[mask], mask});
    of_parts_[mask] = std::max(part, values[mask]);
  }
  work_ += values.size() / 4;
}

template <typename Visit>
void Teams::VisitOptions(const Site& site, Visit visit) {
  // The costs of each set of the first five candidates, and of the rest.
  std::array<std::array<double, size_t{1} << kHalfBits>, 2> sums;  // NOLINT(*-member-init)
  sums[0][0] = sums[1][0] = 0;
  for (size_t i = 0; i < site.seats.size(); ++i) {
    double* half = sums[i < kHalfBits ? 0 : 1].data();
    const size_t known = size_t{1} << (i < kHalfBits ? i : i - kHalfBits);
    const double cost = costs_[i];
    for (size_t set = 0; set < known; ++set) half[known + set] = half[set] + cost;
  }
  for (const Option& option : site.options) {
    visit(option.mask, option.value - sums[0][option.mask % sums[0].size()] - sums[1][option.mask >> kHalfBits]);
  }
  Count(site.options.size(), 8);
}

std::span<double> Teams::TotalTable(TaskIndex task, const Site& site) {
  const TeamValue& value = world_.ValueOf(task);
  const size_t teams = value.table.size();
  weights_.resize(site.seats.size());
  for (size_t i = 0; i < weights_.size(); ++i) weights_[i] = site.seats[i].own - costs_[i];
  totals_.resize(std::max(totals_.size(), teams));
  simd::For(teams).team_totals(weights_, value.table.data(), totals_.data());
  for (size_t mask = 1; mask < teams && !value.by_size.empty(); ++mask)
    totals_[mask] += site.Bonus(std::popcount(mask));
  totals_[0] = 0;
  Count(teams, 16);
  return {totals_.data(), teams};
}

void Teams::Unpack(size_t mask) {
  for (; mask != 0; mask &= mask - 1) best_.push_back(std::countr_zero(mask));
}

size_t Teams::MostUseful(const Site& site) const {
  if (site.most < site.bonus.size()) return site.most;
  size_t gainful = 0;
  for (size_t i = 0; i < site.seats.size(); ++i) gainful += site.seats[i].own > costs_[i] ? 1 : 0;
  return std::min<size_t>(site.most, std::max(gainful, site.bonus.size() - 1));
}

void Teams::Rank(const Site& site, uint32_t skipped, size_t count) {
  const bool inserts = count <= kMaxInserted;
  ranked_.resize(site.seats.size() + 1);
  size_t kept = 0;
  double threshold = count == 0 ? HUGE_VAL : kImpossible;
  for (uint32_t i = 0; i < site.seats.size(); ++i) {
    const double weight = site.seats[i].own - costs_[i];
    if (weight <= threshold || i == skipped) continue;
    size_t at = kept;
    for (; inserts && at > 0 && ranked_[at - 1].weight < weight; --at) ranked_[at] = ranked_[at - 1];
    ranked_[at] = {weight, i};
    if (!inserts || kept < count) ++kept;
    if (inserts && kept == count) threshold = ranked_[kept - 1].weight;
  }
  ranked_.resize(kept);
  Count(site.seats.size(), inserts ? 5 : 1);
  if (inserts) return;
  std::ranges::sort(ranked_, [](const Ranked& a, const Ranked& b) {
    return a.weight != b.weight ? a.weight > b.weight : a.place < b.place;
  });
  ranked_.resize(std::min(kept, count));
}

void Teams::ThinOut(const Site& site, const Quorum& quorum) {
  alike_.assign(size_t{1} << quorum.counts.size(), 0);
  std::erase_if(ranked_, [&](const Ranked& one) { return ++alike_[quorum.covers[one.place]] > site.most; });
}

double Teams::Cover(const Site& site, const Quorum& quorum, uint32_t forced) {
  const size_t sizes = site.most + 1;
  size_t skill_states = 1;
  for (const uint32_t needed : quorum.counts) skill_states *= needed + 1;
  weights_.assign(skill_states * sizes, kImpossible);
  ends_.assign(weights_.size(), 0);
  links_.resize(1);
  if (forced == kNobody) {
    weights_[0] = 0;
  } else {
    weights_[SkillsAfter(quorum, 0, quorum.covers[forced]) * sizes + 1] = site.seats[forced].own;
  }
  // States only rise, so they are updated downward.
  for (const Ranked& one : ranked_) {
    for (size_t skills = skill_states; skills-- > 0;) {
      const size_t next = SkillsAfter(quorum, skills, quorum.covers[one.place]) * sizes + 1;
      for (size_t size = site.most; size-- > 0;) {
        const double total = weights_[skills * sizes + size] + one.weight;
        if (total <= weights_[next + size]) continue;
        weights_[next + size] = total;
        links_.push_back({one.place, ends_[skills * sizes + size]});
        ends_[next + size] = links_.size() - 1;
      }
    }
  }
  Count(ranked_.size() * weights_.size(), 6);

  double best = forced == kNobody ? 0 : kImpossible;
  uint32_t end = 0;
  for (size_t size = 1, state = (skill_states - 1) * sizes + 1; size < sizes; ++size, ++state) {
    if (weights_[state] + site.Bonus(size) <= best) continue;
    best = weights_[state] + site.Bonus(size);
    end = ends_[state];
  }
  for (best_.clear(); end != 0; end = links_[end].before) best_.push_back(links_[end].place);
  return best;
}

double Teams::Solve(TaskIndex task, const Site& site) {
  best_.clear();
  double best = 0;
  if (site.form == Form::kList) {
    uint32_t chosen = 0;
    VisitOptions(site, [&](uint32_t mask, double total) {
      chosen = total > best ? mask : chosen;
      best = std::max(best, total);
    });
    Unpack(chosen);
  } else if (site.form == Form::kTable) {
    const std::span<const double> totals = TotalTable(task, site);
    const size_t chosen = simd::Vector().best_place(totals);
    best = totals[chosen];
    Unpack(chosen);
  } else if (site.form == Form::kSkills) {
    const Quorum& quorum = *world_.ValueOf(task).quorum;
    Rank(site, kNobody, site.seats.size());
    ThinOut(site, quorum);
    best = Cover(site, quorum, kNobody);
  } else {
    Rank(site, kNobody, MostUseful(site));
    double sum = 0;
    size_t chosen = 0;
    for (size_t size = 1; size <= ranked_.size(); ++size) {
      sum += ranked_[size - 1].weight;
      chosen = sum + site.Bonus(size) > best ? size : chosen;
      best = std::max(best, sum + site.Bonus(size));
    }
    for (size_t rank = 0; rank < chosen; ++rank) best_.push_back(ranked_[rank].place);
  }
  return best;
}

double Teams::Margin(TaskIndex task, const Site& site, uint32_t place) {
  double with = kImpossible;
  double without = 0;
  if (site.form == Form::kList) {
    static constexpr std::array<double, 3> kBarred = {kImpossible, 0, kImpossible};
    VisitOptions(site, [&](uint32_t mask, double total) {
      const uint32_t is_in = mask >> place & 1;
      with = std::max(with, total + kBarred[is_in]);
      without = std::max(without, total + kBarred[is_in + 1]);
    });
  } else if (site.form == Form::kTable) {
    double* totals = TotalTable(task, site).data();
    const size_t count = site.seats.size();
    of_parts_.resize(2 * count);
    simd::Vector().fold_totals(count, totals, of_parts_.data(), &of_parts_[count]);
    with = of_parts_[place];
    without = of_parts_[count + place];
  } else if (site.form == Form::kSkills) {
    const Quorum& quorum = *world_.ValueOf(task).quorum;
    Rank(site, place, site.seats.size());
    ThinOut(site, quorum);
    with = Cover(site, quorum, place);
    without = Cover(site, quorum, kNobody);
  } else {
    Rank(site, place, MostUseful(site));
    double sum = 0;
    for (size_t others = 0; others <= ranked_.size(); ++others) {
      if (others > 0) sum += ranked_[others - 1].weight;
      without = std::max(without, sum + site.Bonus(others));
      if (others < site.most) with = std::max(with, sum + site.Bonus(others + 1));
    }
    with += site.seats[place].own;
  }
  return with - without;
}

}  // namespace muster::market
