#include "solvers/coalition/fms/recruiter.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solvers/coalition/nodes/send_now.h"

namespace muster::fms {
namespace {

// These are relative to a task's scale.
constexpr double kJoinCost = 1e-8;  // Charged for a new member, so that the best team is unique and a tie moves nobody.
constexpr double kLeastGain = 1e-9;
constexpr double kLeastChange = 1e-6;

// Only the first kMaxDisplacingTasks tasks of a token's path may take agents from others. A path that grows beyond
// kLongestPath is given up.
constexpr size_t kMaxDisplacingTasks = 6;
constexpr size_t kLongestPath = 16;

}  // namespace

using nodes::LinkIndex;

Recruiter::Recruiter(const WorldView& world, const nodes::Links& links, Meter& meter, Choices& choices,
                     nodes::Limits limits)
    : world_(world),
      links_(links),
      meter_(meter),
      choices_(choices),
      status_network_(meter),
      token_network_(meter),
      tasks_(links, limits) {}

void Recruiter::Notice() {
  tasks_.Renew();
  if (token_) tasks_.Require(token_->path.front());
  token_.reset();
  for (const AgentIndex agent : world_.problem().agents.delta().removed) statuses_[agent] = {};
  for (const LinkIndex link : links_.added()) heard_[link] = {};
  for (const TaskIndex task : links_.changed_tasks()) {
    scales_[task] = -1;
    tasks_.Require(task);
  }
}

void Recruiter::Place(AgentIndex agent, TaskIndex task) {
  if (statuses_[agent].holder != task) {
    for (const TaskIndex touched : {statuses_[agent].holder, task}) {
      if (touched) tasks_.Require(touched);
    }
    statuses_[agent] = {.holder = task};
  }
  Announce(agent);
}

void Recruiter::Announce(AgentIndex agent) {
  const AgentStatus status = statuses_[agent];
  for (const LinkIndex link : links_.of(agent)) {
    const TaskIndex task = links_[link].task;
    if (heard_[link] == status) continue;
    heard_[link] = nodes::SendNow(status_network_, agent, task, status, kAddressBytes + 2 * kRealBytes);
    tasks_.Wake(task);
  }
}

void Recruiter::Instruct(TaskIndex from, AgentIndex agent, const AgentStatus& status) {
  statuses_[agent] = nodes::SendNow(status_network_, from, agent, status, kAddressBytes + 2 * kRealBytes);
  Announce(agent);
}

bool Recruiter::Step(Budget& budget) {
  if (!token_ && tasks_.empty()) {
    tasks_.Close();
    return false;
  }
  if (!token_) token_ = Token{.path = {tasks_.Take().task()}};
  const TaskIndex task = token_->path[token_->visited];
  if (links_.of(task).empty()) {
    token_.reset();
    return true;
  }
  const uint64_t messages = meter_.traffic().messages;
  PickTeam(task, budget);
  if (++token_->visited < token_->path.size() && token_->path.size() <= kLongestPath) {
    PassToken(task, token_->path[token_->visited]);
  } else {
    EndPath(task, budget);
  }
  budget.Spend(meter_.traffic().messages - messages);
  return true;
}

double Recruiter::PriceOf(LinkIndex link, Pricing pricing) const {
  const TaskIndex task = links_[link].task;
  const AgentStatus& heard = heard_[link];
  const auto move = token_->moves.find(links_[link].agent);
  const TaskIndex holder = move == token_->moves.end() ? heard.holder : move->second;
  const double join_cost = kJoinCost * scales_[task] * (1 + links_[link].draw);
  if (holder == task) return join_cost / 4;
  if (!holder) return join_cost;
  const std::span<const TaskIndex> done(token_->path.data(), token_->visited);
  if (pricing == kIdleOnly || std::ranges::find(done, holder) != done.end()) return kAbsent;
  return 2 * join_cost + (pricing == kLoss ? heard.loss : pricing == kShare ? heard.share : 0);
}

void Recruiter::PickTeam(TaskIndex task, Budget& budget) {
  Token& token = *token_;
  const std::span<const LinkIndex> links = links_.of(task);
  const TeamValue& value = world_.ValueOf(task);
  if (scales_[task] < 0) scales_[task] = ScaleOf(value);
  Pricing pricing = token.pricing;
  if (token.visited > 0) pricing = token.pricing == kLoss || token.visited >= kMaxDisplacingTasks ? kIdleOnly : kShare;
  prices_.clear();
  for (const LinkIndex link : links) prices_.push_back(PriceOf(link, pricing));
  const uint64_t checks = bid_calculator_.Compute(value, prices_, bids_) + 2;
  meter_.Check(task, checks);
  budget.Spend(checks + links.size());

  held_.clear();
  picked_.clear();
  for (uint32_t i = 0; i < links.size(); ++i) {
    if (heard_[links[i]].holder == task) held_.push_back(i);
    if (bids_[i] > prices_[i]) picked_.push_back(i);
  }
  if (!value.Allows(picked_)) picked_.clear();
  token.gain += value(picked_) - value(held_);
  token.scale += scales_[task];
  for (const uint32_t i : held_) {
    if (!std::ranges::binary_search(picked_, i)) token.moves.try_emplace(links_[links[i]].agent);
  }
  for (const uint32_t i : picked_) {
    const TaskIndex holder = heard_[links[i]].holder;
    if (holder == task) continue;
    token.moves[links_[links[i]].agent] = task;
    if (holder && std::ranges::find(token.path, holder) == token.path.end()) token.path.push_back(holder);
  }
}

void Recruiter::SendPrices(TaskIndex task) {
  if (held_.empty()) return;
  meter_.Check(task);
  const double share = std::max(0.0, world_.ValueOf(task)(held_)) / static_cast<double>(held_.size());
  for (const uint32_t i : held_) {
    const LinkIndex link = links_.of(task)[i];
    const AgentStatus status{.holder = task, .loss = bids_[i], .share = std::min(share, bids_[i])};
    const double change = std::abs(status.loss - heard_[link].loss) + std::abs(status.share - heard_[link].share);
    if (change <= kLeastChange * scales_[task]) continue;
    heard_[link] = status;  // It need not be told its own prices.
    Instruct(task, links_[link].agent, status);
  }
}

void Recruiter::PassToken(TaskIndex from, TaskIndex to) {
  const size_t bytes = (2 * token_->moves.size() + token_->path.size()) * kAddressBytes + 2 * kRealBytes + kFlagBytes;
  token_ = nodes::SendNow(token_network_, from, to, *std::move(token_), bytes);
}

void Recruiter::EndPath(TaskIndex last, Budget& budget) {
  const TaskIndex first = token_->path.front();
  if (token_->visited == token_->path.size() && token_->gain > kLeastGain * token_->scale) {
    for (const auto& [agent, task] : token_->moves) {
      Instruct(last, agent, {.holder = task});
      choices_.Choose(agent, task);
    }
    choices_.Consider(budget);
    token_.reset();
    return;
  }
  if (last != first) PassToken(last, first);
  const Pricing tried = token_->pricing;
  if (tried == kIdleOnly) SendPrices(first);
  const auto is_held_elsewhere = [&](LinkIndex link) { return heard_[link].holder && heard_[link].holder != first; };
  if (tried == kFree || std::ranges::none_of(links_.of(first), is_held_elsewhere)) {
    token_.reset();
  } else {
    token_ = Token{.path = {first}, .pricing = static_cast<Pricing>(tried + 1)};
  }
}

}  // namespace muster::fms
