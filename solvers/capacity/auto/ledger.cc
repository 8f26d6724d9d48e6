#include "solvers/capacity/auto/ledger.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

namespace muster::capacity {
namespace {

constexpr double kMaxDoubt = 0.01;       // Of all the terms.
constexpr size_t kMaxPaddedOffers = 64;  // Of one task: matching them up takes quadratic time.
constexpr size_t kSampledTasks = 32;     // Of one agent.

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

void Ledger::AfterRead(TaskIndex task, const Plan::Revision& revision) {
  Entry& entry = entries_[task];
  const bool exists = problem_.tasks.contains(task);
  const std::span<const Plan::Link> links = plan_.links(task);
  const Plan::Link best = links.empty() ? Plan::Link() : std::ranges::max(links, {}, &Plan::Link::gain);
  const double top = best.gain;
  const uint64_t serial = exists && !links.empty() ? problem_.tasks[task].serial + 1 : 0;
  const bool known = entry.serial == serial && (entry.price.top > 0) == (top > 0);
  entry.price = {.top = top, .margin = known ? entry.price.margin : FirstMargin(best), .loose = !plan_.group(task)};
  entry.serial = serial;
  entry.price.Clamp();
  best_gains_.Replace(entry.best, std::max(0.0, top));
  delay_costs_.Replace(entry.delay_cost, exists ? problem_.tasks[task].delay_cost : 0);
  Post(entry);

  const double after = entry.price.At();
  const double before = std::exchange(prices_[task], after);
  PadAgents(task, revision, before, after);
  for (const GroupIndex group : {revision.group, plan_.group(task)}) {
    if (group) overdue_groups_.insert(group);
  }
}

// What the best candidate earns for as much load on the tasks that it holds.
double Ledger::FirstMargin(const Plan::Link& best) const {
  if (best.gain <= 0) return best.gain == 0 ? 1e-3 : -best.gain / 2;
  double earned = 0;
  double load = 0;
  const std::span<const TaskIndex> tasks = plan_.tasks(best.agent);
  for (const TaskIndex held : tasks.first(std::min(tasks.size(), kSampledTasks))) {
    earned += plan_.of(held).gain - prices_[held];
    load += plan_.of(held).load;
  }
  return earned > 0 && load > 0 && best.load > 0 ? std::min(earned / load * best.load, best.gain) : best.gain / 2;
}

// A knapsack gains no more than the profit of one of its items does. One that has become lighter counts as new.
void Ledger::PadAgents(TaskIndex task, const Plan::Revision& revision, double before, double after) {
  const auto profit = [](double gain, double price) { return std::max(0.0, gain - price); };
  const std::span<const Plan::Link> links = plan_.links(task);
  if (revision.withdrawn.size() + revision.made.size() > kMaxPaddedOffers) {
    for (const Holding& offer : revision.withdrawn) Void(offer.agent);
    for (const Plan::Link& link : links) Void(link.agent);
    return;
  }
  for (const Holding& old : revision.withdrawn) {
    if (std::ranges::count(revision.made, old.agent, &Holding::agent) == 0) Doubt(old.agent, -profit(old.gain, before));
  }
  auto made = revision.made.begin();  // They are in the order of the links.
  for (const Plan::Link& link : links) {
    double was = profit(link.gain, before);
    if (made != revision.made.end() && made->agent == link.agent) {
      ++made;
      const auto old = std::ranges::find(revision.withdrawn, link.agent, &Holding::agent);
      was = old == revision.withdrawn.end() ? 0 : profit(old->gain, before);
      if (was > 0 && old->load != link.load) Doubt(link.agent, -std::exchange(was, 0));
    }
    Doubt(link.agent, profit(link.gain, after) - was);
  }
}

void Ledger::Doubt(AgentIndex agent, double change) {
  if (change == 0 || overdue_agents_.contains(agent)) return;
  Pad(agent_terms_[agent], change);
  doubt_.Replace(doubts_[agent], doubts_[agent] + std::abs(change));
  doubted_agents_.insert(agent);
  if (doubts_[agent] > agent_terms_[agent]) Void(agent);
}

void Ledger::Pad(double& term, double by) {
  if (by > 0) Replace(term, (term + by) * (1 + 1e-15));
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
  for (const Plan::Link& link : plan_.links(task)) {
    if (link.gain <= std::min(before, after)) continue;
    Pad(agent_terms_[link.agent], std::min(link.gain, before) - after);
    padded_agents_.insert(link.agent);
  }
  if (const GroupIndex group = plan_.group(task)) {
    Pad(group_terms_[group], after - before);
    padded_groups_.insert(group);
  }
}

uint64_t Ledger::Refresh() {
  if (!overdue_agents_.empty()) return Refresh(TakeLast(overdue_agents_));
  if (!overdue_groups_.empty()) return Refresh(TakeLast(overdue_groups_));
  if (!doubted_agents_.empty()) return Refresh(TakeLast(doubted_agents_));
  return padded_agents_.empty() ? Refresh(TakeLast(padded_groups_)) : Refresh(TakeLast(padded_agents_));
}

uint64_t Ledger::Refresh(AgentIndex agent) {
  doubted_agents_.erase(agent);
  doubt_.Replace(doubts_[agent], 0);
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

bool Ledger::unfit() const { return overdue() || (doubted() && doubt_.value() > kMaxDoubt * terms_.value()); }

double Ledger::Bound() const {
  if (problem_.tasks.empty()) return 0;
  const double gain = overdue() ? best_gains_.value() : std::min(best_gains_.value(), terms_.value());
  return gain - delay_costs_.value() + Slack();
}

}  // namespace muster::capacity
