#include "solvers/capacity/auto/lagrangian_bound.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

#include "solvers/base/assert.h"

namespace muster::capacity {
namespace {

constexpr double kMaxRelativeError = 0.01;  // The error allowed in stale terms, as a share of the sum of all terms.
// With more changed edges at one task, its agents' terms are invalidated: pairing old and new edges is quadratic.
constexpr size_t kMaxAdjustedEdges = 64;
constexpr size_t kSampledTasks = 32;  // How many of an agent's tasks InitialMargin looks at.

}  // namespace

double SumOfBest(std::vector<std::pair<double, uint32_t>>& values, size_t needed) {
  if (values.size() < needed) return -std::numeric_limits<double>::infinity();
  if (values.size() > needed) {
    std::partial_sort(values.begin(), values.begin() + static_cast<ptrdiff_t>(needed), values.end(), std::greater());
  }
  Sum sum;
  for (size_t i = 0; i < needed; ++i) sum.Add(values[i].first);
  return sum.value();
}

void LagrangianBound::AfterRead(TaskIndex task, const WorkingAllocation::TaskDelta& delta) {
  Entry& entry = entries_[task];
  const bool exists = problem_.tasks.contains(task);
  const std::span<const WorkingAllocation::Link> links = working_.links(task);
  const WorkingAllocation::Link best =
      links.empty() ? WorkingAllocation::Link() : std::ranges::max(links, {}, &WorkingAllocation::Link::gain);
  working_.CountChecks(links.size());
  const double best_gain = best.gain;
  const uint64_t serial = exists && !links.empty() ? problem_.tasks[task].serial + 1 : 0;
  const bool known = entry.serial == serial && (entry.multiplier.best_gain > 0) == (best_gain > 0);
  entry.multiplier = {.best_gain = best_gain,
                      .margin = known ? entry.multiplier.margin : InitialMargin(best),
                      .ungrouped = !working_.group(task)};
  entry.serial = serial;
  entry.multiplier.Clamp();
  best_gains_.Replace(entry.best, std::max(0.0, best_gain));
  delay_costs_.Replace(entry.delay_cost, exists ? problem_.tasks[task].delay_cost : 0);
  UpdateTaskTerm(entry);

  const double after = entry.multiplier.At();
  const double before = std::exchange(multipliers_[task], after);
  AdjustAgentTerms(task, delta, before, after);
  for (const GroupIndex group : {delta.group, working_.group(task)}) {
    if (group) invalid_groups_.insert(group);
  }
}

// A first guess at a new task's margin: its load at its best candidate, times the profit for each unit of load that
// this candidate makes on the tasks that it holds.
double LagrangianBound::InitialMargin(const WorkingAllocation::Link& best) const {
  if (best.gain <= 0) return best.gain == 0 ? 1e-3 : -best.gain / 2;
  double earned = 0;
  double load = 0;
  const std::span<const TaskIndex> tasks = working_.tasks(best.agent);
  for (const TaskIndex held : tasks.first(std::min(tasks.size(), kSampledTasks))) {
    earned += working_.of(held).gain - multipliers_[held];
    load += working_.of(held).load;
  }
  return earned > 0 && load > 0 && best.load > 0 ? std::min(earned / load * best.load, best.gain) : best.gain / 2;
}

// If one item's profit rises by d, the optimum of a knapsack rises by at most d. An edge whose load has changed is
// treated as one item removed and another added.
void LagrangianBound::AdjustAgentTerms(TaskIndex task, const WorkingAllocation::TaskDelta& delta, double before,
                                       double after) {
  const auto profit = [](double gain, double multiplier) { return std::max(0.0, gain - multiplier); };
  const std::span<const WorkingAllocation::Link> links = working_.links(task);
  if (delta.old_edges.size() + delta.new_edges.size() > kMaxAdjustedEdges) {
    for (const Holding& edge : delta.old_edges) Invalidate(edge.agent);
    for (const WorkingAllocation::Link& link : links) Invalidate(link.agent);
    return;
  }
  for (const Holding& old : delta.old_edges) {
    if (std::ranges::count(delta.new_edges, old.agent, &Holding::agent) == 0)
      AdjustTerm(old.agent, -profit(old.gain, before));
  }
  auto next_new = delta.new_edges.begin();  // They are in the order of the links.
  for (const WorkingAllocation::Link& link : links) {
    double was = profit(link.gain, before);
    if (next_new != delta.new_edges.end() && next_new->agent == link.agent) {
      ++next_new;
      const auto old = std::ranges::find(delta.old_edges, link.agent, &Holding::agent);
      was = old == delta.old_edges.end() ? 0 : profit(old->gain, before);
      if (was > 0 && old->load != link.load) AdjustTerm(link.agent, -std::exchange(was, 0));
    }
    AdjustTerm(link.agent, profit(link.gain, after) - was);
  }
  MUSTER_ASSERT(next_new == delta.new_edges.end());
}

void LagrangianBound::AdjustTerm(AgentIndex agent, double change) {
  if (change == 0 || invalid_agents_.contains(agent)) return;
  RaiseTerm(agent_terms_[agent], change);
  total_error_.Replace(errors_[agent], errors_[agent] + std::abs(change));
  stale_agents_.insert(agent);
  if (errors_[agent] > agent_terms_[agent]) Invalidate(agent);
}

void LagrangianBound::RaiseTerm(double& term, double by) {
  if (by > 0) Replace(term, (term + by) * (1 + 1e-15));
}

void LagrangianBound::UpdateTaskTerm(Entry& entry) {
  const double multiplier = entry.multiplier.At();
  Replace(entry.term, entry.multiplier.ungrouped ? multiplier : 0);
  magnitude_.Replace(entry.magnitude, std::abs(entry.multiplier.best_gain) + std::abs(multiplier) + entry.delay_cost);
  accumulated_ += entry.magnitude;
}

void LagrangianBound::Replace(double& term, double next) {
  terms_.Replace(term, next);
  accumulated_ += next;
}

void LagrangianBound::SetMargin(TaskIndex task, double margin) {
  MUSTER_ASSERT(margin > 0);
  Entry& entry = entries_[task];
  entry.multiplier.margin = margin;
  entry.multiplier.Clamp();
  const double after = entry.multiplier.At();
  const double before = std::exchange(multipliers_[task], after);
  if (after == before) return;
  UpdateTaskTerm(entry);
  for (const WorkingAllocation::Link& link : working_.links(task)) {
    if (link.gain <= std::min(before, after)) continue;
    RaiseTerm(agent_terms_[link.agent], std::min(link.gain, before) - after);
    loose_agents_.insert(link.agent);
  }
  working_.CountChecks(working_.links(task).size());
  if (const GroupIndex group = working_.group(task)) {
    RaiseTerm(group_terms_[group], after - before);
    loose_groups_.insert(group);
  }
}

uint64_t LagrangianBound::Refresh() {
  MUSTER_ASSERT(has_invalid_terms() || has_stale_terms() || has_loose_terms());
  if (!invalid_agents_.empty()) return Refresh(TakeLast(invalid_agents_));
  if (!invalid_groups_.empty()) return Refresh(TakeLast(invalid_groups_));
  if (!stale_agents_.empty()) return Refresh(TakeLast(stale_agents_));
  return loose_agents_.empty() ? Refresh(TakeLast(loose_groups_)) : Refresh(TakeLast(loose_agents_));
}

uint64_t LagrangianBound::Refresh(AgentIndex agent) {
  stale_agents_.erase(agent);
  total_error_.Replace(errors_[agent], 0);
  knapsack_.ResetLeniently(working_.capacity(agent));
  uint32_t tag = 0;
  for (const AgentEdge& edge : working_.edges(agent)) {
    const double profit = edge.gain - multipliers_[edge.task];
    if (profit > 0) knapsack_.Add(tag++, profit, edge.load);
  }
  working_.CountChecks(working_.edges(agent).size());
  knapsack_.Solve();
  Replace(agent_terms_[agent], knapsack_.upper_bound());
  return knapsack_.work() + working_.edges(agent).size() / 8;
}

uint64_t LagrangianBound::Refresh(GroupIndex group) {
  members_.clear();
  double term = 0;
  if (problem_.groups.contains(group)) {
    for (const TaskIndex task : problem_.groups[group].tasks) {
      if (!working_.links(task).empty()) members_.emplace_back(multipliers_[task], 0);
    }
    term = std::max(0.0, SumOfBest(members_, problem_.groups[group].Needed()));
  }
  Replace(group_terms_[group], term);
  return 1 + members_.size();
}

bool LagrangianBound::needs_refresh() const {
  return has_invalid_terms() || (has_stale_terms() && total_error_.value() > kMaxRelativeError * terms_.value());
}

double LagrangianBound::Bound() const {
  if (problem_.tasks.empty()) return 0;
  const double gain = has_invalid_terms() ? best_gains_.value() : std::min(best_gains_.value(), terms_.value());
  return gain - delay_costs_.value() + RoundingAllowance();
}

}  // namespace muster::capacity
