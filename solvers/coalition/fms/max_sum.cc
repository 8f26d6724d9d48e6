#include "solvers/coalition/fms/max_sum.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solvers/coalition/nodes/send_now.h"

namespace muster::fms {
namespace {

// These are relative to a task's scale.
constexpr double kTieBreak = 1e-6;
constexpr double kPlainTolerance = 1e-10;
constexpr double kFirstTolerance = 1e-4;  // Of the damped turns.
constexpr double kLastTolerance = 1e-2;

constexpr uint32_t kPlainTurns = 16;

double DampedTolerance(uint32_t turn, uint32_t last_turn) {
  const double progress = static_cast<double>(turn - kPlainTurns) / (std::max(turn, last_turn) - kPlainTurns);
  return kFirstTolerance * std::pow(kLastTolerance / kFirstTolerance, progress);
}

}  // namespace

MaxSum::MaxSum(const WorldView& world, const nodes::Links& links, Meter& meter, Choices& choices,
               const Options& options)
    : world_(world),
      links_(links),
      meter_(meter),
      choices_(choices),
      options_(options),
      network_(meter),
      tasks_(links, options.limits),
      agents_(links) {}

void MaxSum::Notice() {
  running_ = true;
  tasks_left_ = 0;
  tasks_.Renew();
  for (const TaskIndex task : world_.problem().tasks.delta().removed) {
    prepared_[task] = {};
    recent_turns_[task] = 0;
  }
  for (const LinkIndex link : links_.added()) heard_[link] = {};
  for (const TaskIndex task : links_.changed_tasks()) Invalidate(task);
  for (const AgentIndex agent : links_.changed_agents()) agents_.Require(agent);
}

void MaxSum::Revise(AgentIndex agent, const DomainPruner& pruner) {
  for (const LinkIndex link : links_.of(agent)) {
    LinkState& heard = heard_[link];
    if (heard.verdict == pruner.verdict(link)) continue;
    heard.verdict = pruner.verdict(link);
    heard.bid = 0;
    Invalidate(links_[link].task);
    agents_.Require(agent);
  }
}

void MaxSum::Invalidate(TaskIndex task) {
  prepared_[task] = {};
  tasks_.Require(task);
}

bool MaxSum::Step(Budget& budget) {
  if (!running_) return false;
  if (tasks_left_ > 0) {
    --tasks_left_;
    SendBids(tasks_.Take().task(), budget);
  } else if (!agents_.empty()) {
    SendPrices(agents_.Take().agent(), budget);
  } else {
    choices_.Consider(budget);
    tasks_left_ = tasks_.size();
    running_ = tasks_left_ > 0;
    if (!running_) tasks_.Close();
  }
  return true;
}

uint64_t MaxSum::Prepare(TaskIndex task) {
  Prepared& prepared = prepared_[task];
  if (std::exchange(prepared.current, true)) return 0;
  const TeamValue& value = world_.ValueOf(task);
  prepared.scale = ScaleOf(value);
  if (!options_.branch_and_bound || value.table.empty()) return 0;
  std::vector<uint32_t> present;
  for (uint32_t i = 0; i < value.candidates(); ++i) {
    if (heard_[links_.of(task)[i]].verdict != Verdict::kPruned) present.push_back(i);
  }
  prepared.search = std::make_unique<TableSearch>(value, std::move(present));
  return prepared.search->teams();
}

uint64_t MaxSum::ComputeBids(TaskIndex task) {
  uint64_t checks = Prepare(task);
  Prepared& prepared = prepared_[task];
  prices_.clear();
  for (const LinkIndex link : links_.of(task)) {
    const LinkState& heard = heard_[link];
    const double tie_break = kTieBreak * prepared.scale * links_[link].draw;
    prices_.push_back(heard.verdict == Verdict::kPruned ? kAbsent : heard.price + tie_break);
  }
  if (prepared.search && prepared.search->Compute(prices_, bids_, checks)) return checks;
  prepared.search.reset();  // Enumeration is cheaper for this table.
  return checks + bid_calculator_.Compute(world_.ValueOf(task), prices_, bids_);
}

void MaxSum::SendBids(TaskIndex task, Budget& budget) {
  const std::span<const LinkIndex> links = links_.of(task);
  if (links.empty()) return;
  const uint64_t checks = ComputeBids(task);
  meter_.Check(task, checks);
  budget.Spend(checks + links.size());

  const double scale = prepared_[task].scale;
  uint32_t& recent_turns = recent_turns_[task];
  if (tasks_.turns(task) == 1 && recent_turns > 0) --recent_turns;
  recent_turns = std::max(recent_turns, tasks_.turns(task));
  const bool is_plain = options_.damping == 0 || recent_turns <= kPlainTurns;
  const double tolerance = scale * (is_plain ? kPlainTolerance : DampedTolerance(recent_turns, options_.limits.turns));
  bool lags = false;
  for (size_t i = 0; i < links.size(); ++i) {
    const nodes::Link& link = links_[links[i]];
    LinkState& heard = heard_[links[i]];
    if (heard.verdict != Verdict::kOpen) continue;
    double bid = std::max(0.0, bids_[i] - kTieBreak * scale * link.draw);
    if (std::abs(bid - heard.bid) <= tolerance && (bid > 0) == (heard.bid > 0)) continue;
    if (const double lag = options_.damping * (heard.bid - bid); !is_plain && std::abs(lag) > tolerance) {
      bid += lag;
      lags = true;
    }
    heard.bid = nodes::SendNow(network_, task, link.agent, bid, kRealBytes);
    agents_.Require(link.agent);
  }
  if (lags) tasks_.Wake(task);
}

void MaxSum::SendPrices(AgentIndex agent, Budget& budget) {
  const std::span<const LinkIndex> links = links_.of(agent);
  budget.Spend(links.size());
  LinkIndex chosen;
  double best = 0;
  double second = 0;
  for (const LinkIndex link : links) {
    const LinkState& heard = heard_[link];
    if (heard.bid > best || heard.verdict == Verdict::kSettled) chosen = link;
    second = std::max(second, std::min(best, heard.bid));
    best = std::max(best, heard.bid);
  }
  choices_.Choose(agent, chosen ? links_[chosen].task : TaskIndex());
  for (const LinkIndex link : links) {
    LinkState& heard = heard_[link];
    const double price = link == chosen ? second : best;
    if (heard.verdict == Verdict::kPruned || heard.price == price) continue;
    heard.price = nodes::SendNow(network_, agent, links_[link].task, price, kRealBytes);
    tasks_.Wake(links_[link].task);
  }
}

}  // namespace muster::fms
