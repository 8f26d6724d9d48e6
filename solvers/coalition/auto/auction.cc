#include "solvers/coalition/auto/auction.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solvers/base/assert.h"

namespace muster::coalition {
namespace {

constexpr uint64_t kBidWorkPerStep = 64;  // A price update that takes more is spread over several steps.
constexpr double kDeepestDiscount = 0.15;
// How far a new price lies from the second bid toward the best.
constexpr double kPriceStep = 0.25;
// scale = price + kScaleOfShare * the least positive share among the agent's tasks. The second term lets epsilon break
// ties at a price of 0. It uses the least share so that epsilon stays small beside the values of every task.
constexpr double kScaleOfShare = 0.3;

}  // namespace

void Auction::Open(bool favours) {
  // The tasks of the last auction are those most likely to be in this one.
  favourite_ = favours && !tasks_.empty() ? tasks_[random_.Below(tasks_.size())] : TaskIndex();
  discount_ = random_.Uniform(kDeepestDiscount, 1);
  ++number_;
  price_updates_ = 0;
  agents_.clear();
  tasks_.clear();
  choosing_.clear();
  unbalanced_.clear();
  auctioned_ = {};
}

void Auction::Invite(TaskIndex task) { choosing_.insert(task); }

void Auction::Invite(AgentIndex agent) { UpdateBalance(agent, Enter(agent)); }

void Auction::Forget(TaskIndex task) {
  auctioned_ = {};
  choosing_.insert(task);
}

void Auction::Forget(AgentIndex agent) {
  auctioned_ = {};
  agent_states_[agent].price = agent_states_[agent].scale = 0;
}

TaskIndex Auction::winner(AgentIndex agent) const {
  const AgentState& state = agent_states_[agent];
  if (state.auction != number_) return world_.allocation().current(agent);
  return state.claims == 0 ? TaskIndex() : state.claims == 1 ? TaskIndex(state.claimants) : state.holder;
}

Auction::AgentState& Auction::Admit(AgentIndex agent) {
  AgentState& state = agent_states_[agent];
  if (state.auction != number_)
    state = {.price = lagrangian_.price(agent), .scale = lagrangian_.price(agent), .auction = number_};
  return state;
}

Auction::AgentState& Auction::Enter(AgentIndex agent) {
  if (agent_states_[agent].auction == number_) return agent_states_[agent];
  teams_.Spend(1);
  if (const TaskIndex task = world_.allocation().current(agent)) Enter(task);
  return Admit(agent);
}

Auction::Bidder& Auction::Enter(TaskIndex task) {
  Bidder& bidder = bidders_[task];
  if (bidder.auction == number_) return bidder;
  bidder.auction = number_;
  bidder.listed = false;
  bidder.team.clear();
  for (const AgentIndex member : world_.allocation().crew(task)) {
    // A member that has entered already came to this task after the auction opened.
    if (agent_states_[member].auction == number_) continue;
    AgentState& state = Admit(member);
    state.holder = task;
    state.claims = 1;
    state.claimants = task.slot();
    bidder.team.push_back(member);
  }
  return bidder;
}

auto Auction::CostsOf(TaskIndex task) {
  return [this, task, factor = CostFactor(task)](AgentIndex agent) {
    const AgentState* state = &std::as_const(agent_states_)[agent];
    if (state->auction != number_) state = &Enter(agent);
    const double sign = 1 - 2 * (static_cast<int>(state->claims == 0) | static_cast<int>(state->holder == task));
    return factor * std::max(0.0, state->price + sign * epsilon_ * state->scale);
  };
}

void Auction::UpdateBalance(AgentIndex agent, AgentState& state) {
  if (!std::exchange(state.listed, true)) agents_.push_back(agent);
  if (state.claims > 1 || (state.claims == 0 && state.price > 0)) {
    unbalanced_.insert(agent);
  } else {
    unbalanced_.erase(agent);
  }
}

void Auction::Claim(AgentIndex agent, TaskIndex task, int change) {
  AgentState& state = agent_states_[agent];
  MUSTER_ASSERT(state.auction == number_ && (change > 0 || state.claims > 0));
  state.claims += change;
  state.claimants ^= task.slot();
  if (state.claims == 1) state.holder = TaskIndex(state.claimants);
  UpdateBalance(agent, state);
}

void Auction::Choose(TaskIndex task) {
  teams_.Best(task, CostsOf(task));
  Bidder& bidder = Enter(task);
  if (!std::exchange(bidder.listed, true)) tasks_.push_back(task);
  former_.assign(bidder.team.begin(), bidder.team.end());
  bidder.team.clear();
  const std::span<const TeamSolver::Candidate> candidates = teams_.candidates(task);
  for (const uint32_t place : teams_.best()) {
    const AgentIndex agent = candidates[place].agent;
    bidder.team.push_back(agent);
    if (const auto stays = std::ranges::find(former_, agent); stays != former_.end()) {
      *stays = former_.back();
      former_.pop_back();
    } else {
      Claim(agent, task, 1);
    }
  }
  for (const AgentIndex agent : former_) Claim(agent, task, -1);
  teams_.Spend(1 + bidder.team.size() * (1 + bidder.team.size() / 64));
}

void Auction::Advance() {
  MUSTER_ASSERT(!converged());
  if (choosing_.empty()) return CollectBids();
  const TaskIndex task = TakeLast(choosing_);
  Choose(task);
}

void Auction::CollectBids() {
  if (!auctioned_) {
    auctioned_ = unbalanced_[random_.Below(unbalanced_.size())];
    asked_ = 0;
    best_bidder_ = {};
    best_bid_ = second_bid_ = 0;
    least_share_ = HUGE_VAL;
    claimants_.clear();
  }
  const std::vector<TaskIndex>& tasks = world_.problem().agents[auctioned_].candidacies;
  const bool is_contested = agent_states_[auctioned_].claims > 1;
  for (const uint64_t until = teams_.work() + kBidWorkPerStep; asked_ < tasks.size(); ++asked_) {
    if (teams_.work() >= until) return;
    const TaskIndex task = tasks[asked_];
    if (const Bidder& bidder = std::as_const(bidders_)[task]; is_contested && bidder.auction == number_) {
      if (std::ranges::find(bidder.team, auctioned_) != bidder.team.end()) claimants_.push_back(task);
    }
    if (asked_ % 4 == 3) teams_.Spend(1);
    if (teams_.share(task) > 0) least_share_ = std::min(least_share_, teams_.share(task));
    if (teams_.best_value(task) <= CostFactor(task) * second_bid_) continue;
    const double bid = teams_.Bid(task, auctioned_, CostsOf(task)) / CostFactor(task);
    if (bid > best_bid_) best_bidder_ = task;
    second_bid_ = std::max(second_bid_, std::min(bid, best_bid_));
    best_bid_ = std::max(best_bid_, bid);
  }
  UpdatePrice();
}

void Auction::UpdatePrice() {
  MUSTER_ASSERT(best_bid_ >= second_bid_ && second_bid_ >= 0);
  const AgentIndex agent = std::exchange(auctioned_, {});
  AgentState& state = agent_states_[agent];
  ++price_updates_;
  teams_.Spend(2);
  state.price = second_bid_ + kPriceStep * (best_bid_ - second_bid_);
  state.scale = state.price + (least_share_ < HUGE_VAL ? kScaleOfShare * least_share_ : 0);
  if (best_bidder_ || state.claims == 0) state.holder = best_bidder_;
  bool best_bidder_claims = false;
  for (const TaskIndex task : claimants_) {
    best_bidder_claims |= task == best_bidder_;
    if (task != best_bidder_) choosing_.insert(task);
  }
  if (best_bidder_ && !best_bidder_claims) choosing_.insert(best_bidder_);
  UpdateBalance(agent, state);
}

}  // namespace muster::coalition
