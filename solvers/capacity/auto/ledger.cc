#include "solvers/capacity/auto/ledger.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

namespace muster::capacity {

double SumOfBest(std::vector<std::pair<double, uint32_t>>& values, size_t needed) {
  if (values.size() < needed) return -std::numeric_limits<double>::infinity();
  if (values.size() > needed) {
    std::partial_sort(values.begin(), values.begin() + static_cast<ptrdiff_t>(needed), values.end(), std::greater());
  }
  Sum sum;
  for (size_t i = 0; i < needed; ++i) sum.Add(values[i].first);
  return sum.value();
}

void Ledger::AfterRead(TaskIndex task, const Plan::Revision& revision) {
  Entry& entry = entries_[task];
  const bool exists = problem_.tasks.contains(task);
  const std::span<const Plan::Link> links = plan_.links(task);
  double top = links.empty() ? 0 : plan_.offer(links[0]).gain;
  for (const Plan::Link link : links) top = std::max(top, plan_.offer(link).gain);
  const uint64_t serial = exists && !links.empty() ? problem_.tasks[task].serial + 1 : 0;
  const bool known = std::exchange(entry.serial, serial) == serial && (entry.price.top > 0) == (top > 0);
  const double first_margin = top == 0 ? 1e-3 : std::abs(top) / 2;
  entry.price = {.top = top, .margin = known ? entry.price.margin : first_margin, .loose = !plan_.group(task)};
  entry.price.Clamp();
  best_gains_.Replace(entry.best, std::max(0.0, top));
  delay_costs_.Replace(entry.delay_cost, exists ? problem_.tasks[task].delay_cost : 0);
  Post(entry);

  const double after = entry.price.At();
  const double before = std::exchange(prices_[task], after);
  const auto void_if_in_play = [&](AgentIndex agent, double gain) {
    if (gain > std::min(before, after)) Void(agent);
  };
  for (const Holding& offer : revision.withdrawn) void_if_in_play(offer.agent, offer.gain);
  for (const Holding& offer : revision.made) void_if_in_play(offer.agent, offer.gain);
  if (before != after) {
    for (const Plan::Link link : links) void_if_in_play(link.agent, plan_.offer(link).gain);
  }
  for (const GroupIndex group : {revision.group, plan_.group(task)}) {
    if (group) overdue_groups_.insert(group);
  }
}

void Ledger::Post(Entry& entry) {
  const double price = entry.price.At();
  Replace(entry.term, entry.price.loose ? price : 0);
  magnitude_.Replace(entry.magnitude, std::abs(entry.price.top) + std::abs(price) + entry.delay_cost);
  turnover_ += entry.magnitude;
}

void Ledger::Replace(double& term, double next) {
  terms_.Replace(term, next);
  turnover_ += next;
}

void Ledger::SetMargin(TaskIndex task, double margin) {
  Entry& entry = entries_[task];
  entry.price.margin = margin;
  entry.price.Clamp();
  const double after = entry.price.At();
  const double before = std::exchange(prices_[task], after);
  if (after == before) return;
  Post(entry);
  const auto pad = [this](double& term, double by) {
    if (by > 0) Replace(term, (term + by) * (1 + 1e-15));
  };
  for (const Plan::Link link : plan_.links(task)) {
    const double gain = plan_.offer(link).gain;
    if (gain <= std::min(before, after)) continue;
    pad(agent_terms_[link.agent], std::min(gain, before) - after);
    padded_agents_.insert(link.agent);
  }
  if (const GroupIndex group = plan_.group(task)) {
    pad(group_terms_[group], after - before);
    padded_groups_.insert(group);
  }
}

uint64_t Ledger::Refresh() {
  if (!overdue_agents_.empty()) return Refresh(TakeLast(overdue_agents_));
  if (!overdue_groups_.empty()) return Refresh(TakeLast(overdue_groups_));
  return padded_agents_.empty() ? Refresh(TakeLast(padded_groups_)) : Refresh(TakeLast(padded_agents_));
}

uint64_t Ledger::Refresh(AgentIndex agent) {
  packer_.ResetLeniently(plan_.capacity(agent));
  uint32_t tag = 0;
  for (const Offer& offer : plan_.offers(agent)) {
    const double profit = offer.gain - prices_[offer.task];
    if (profit > 0) packer_.Add(tag++, profit, offer.load);
  }
  packer_.Solve();
  Replace(agent_terms_[agent], packer_.ceiling());
  return packer_.work() + plan_.offers(agent).size() / 8;
}

uint64_t Ledger::Refresh(GroupIndex group) {
  members_.clear();
  double term = 0;
  if (problem_.groups.contains(group)) {
    for (const TaskIndex task : problem_.groups[group].tasks) {
      if (!plan_.links(task).empty()) members_.emplace_back(prices_[task], 0);
    }
    term = std::max(0.0, SumOfBest(members_, problem_.groups[group].Needed()));
  }
  Replace(group_terms_[group], term);
  return 1 + members_.size();
}

double Ledger::Bound() const {
  if (problem_.tasks.empty()) return 0;
  const double gain = overdue() ? best_gains_.value() : std::min(best_gains_.value(), terms_.value());
  return gain - delay_costs_.value() + Slack();
}

}  // namespace muster::capacity
