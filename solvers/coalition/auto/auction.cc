#include "solvers/coalition/auto/auction.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace muster::market {
namespace {

constexpr uint64_t kWorkOfOffers = 64;  // In one step.
constexpr double kDeepestDiscount = 0.15;
// How far a price lies from the second offer toward the best.
constexpr double kSellersPart = 0.25;
// Ties at a price of 0 need friction too. It comes from the agent's humblest task, so that it hides no task's values.
constexpr double kScaleOfShare = 0.3;

}  // namespace

void Auction::Open(bool favours) {
  // The tasks of the last auction are those most likely to be in this one.
  favourite_ = favours && !tasks_.empty() ? tasks_[random_.Below(tasks_.size())] : TaskIndex();
  discount_ = random_.Uniform(kDeepestDiscount, 1);
  ++number_;
  sales_ = 0;
  agents_.clear();
  tasks_.clear();
  choosing_.clear();
  unsold_.clear();
  lot_ = {};
}

void Auction::Invite(TaskIndex task) { choosing_.insert(task); }

void Auction::Invite(AgentIndex agent) { Review(agent, Enter(agent)); }

void Auction::Forget(TaskIndex task) {
  lot_ = {};
  choosing_.insert(task);
}

void Auction::Forget(AgentIndex agent) {
  lot_ = {};
  lots_[agent].price = lots_[agent].scale = 0;
}

TaskIndex Auction::winner(AgentIndex agent) const {
  const Lot& lot = lots_[agent];
  if (lot.auction != number_) return world_.allocation().current(agent);
  return lot.claims == 0 ? TaskIndex() : lot.claims == 1 ? TaskIndex(lot.claimants) : lot.holder;
}

Auction::Lot& Auction::Admit(AgentIndex agent) {
  Lot& lot = lots_[agent];
  if (lot.auction != number_) lot = {.price = proof_.price(agent), .scale = proof_.price(agent), .auction = number_};
  return lot;
}

Auction::Lot& Auction::Enter(AgentIndex agent) {
  if (lots_[agent].auction == number_) return lots_[agent];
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
    if (lots_[member].auction == number_) continue;
    Lot& lot = Admit(member);
    lot.holder = task;
    lot.claims = 1;
    lot.claimants = task.slot();
    bidder.team.push_back(member);
  }
  return bidder;
}

auto Auction::CostsOf(TaskIndex task) {
  return [this, task, markup = Markup(task)](AgentIndex agent) {
    const Lot* lot = &std::as_const(lots_)[agent];
    if (lot->auction != number_) lot = &Enter(agent);
    const double sign = 1 - 2 * (static_cast<int>(lot->claims == 0) | static_cast<int>(lot->holder == task));
    return markup * std::max(0.0, lot->price + sign * friction_ * lot->scale);
  };
}

void Auction::Review(AgentIndex agent, Lot& lot) {
  if (!std::exchange(lot.listed, true)) agents_.push_back(agent);
  if (lot.claims > 1 || (lot.claims == 0 && lot.price > 0)) {
    unsold_.insert(agent);
  } else {
    unsold_.erase(agent);
  }
}

void Auction::Claim(AgentIndex agent, TaskIndex task, int change) {
  Lot& lot = lots_[agent];
  lot.claims += change;
  lot.claimants ^= task.slot();
  if (lot.claims == 1) lot.holder = TaskIndex(lot.claimants);
  Review(agent, lot);
}

void Auction::Choose(TaskIndex task) {
  teams_.Best(task, CostsOf(task));
  Bidder& bidder = Enter(task);
  if (!std::exchange(bidder.listed, true)) tasks_.push_back(task);
  former_.assign(bidder.team.begin(), bidder.team.end());
  bidder.team.clear();
  const std::span<const Teams::Seat> seats = teams_.seats(task);
  for (const uint32_t place : teams_.best()) {
    const AgentIndex agent = seats[place].agent;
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
  if (choosing_.empty()) return TakeOffers();
  const TaskIndex task = TakeLast(choosing_);
  Choose(task);
}

void Auction::TakeOffers() {
  if (!lot_) {
    lot_ = unsold_[random_.Below(unsold_.size())];
    asked_ = 0;
    leader_ = {};
    best_offer_ = second_offer_ = 0;
    least_share_ = HUGE_VAL;
    claimants_.clear();
  }
  const std::vector<TaskIndex>& tasks = world_.problem().agents[lot_].candidacies;
  const bool is_contested = lots_[lot_].claims > 1;
  for (const uint64_t until = teams_.work() + kWorkOfOffers; asked_ < tasks.size(); ++asked_) {
    if (teams_.work() >= until) return;
    const TaskIndex task = tasks[asked_];
    if (const Bidder& bidder = std::as_const(bidders_)[task]; is_contested && bidder.auction == number_) {
      if (std::ranges::find(bidder.team, lot_) != bidder.team.end()) claimants_.push_back(task);
    }
    if (asked_ % 4 == 3) teams_.Spend(1);
    if (teams_.share(task) > 0) least_share_ = std::min(least_share_, teams_.share(task));
    if (teams_.ceiling(task) <= Markup(task) * second_offer_) continue;
    const double offer = teams_.Offer(task, lot_, CostsOf(task)) / Markup(task);
    if (offer > best_offer_) leader_ = task;
    second_offer_ = std::max(second_offer_, std::min(offer, best_offer_));
    best_offer_ = std::max(best_offer_, offer);
  }
  Sell();
}

void Auction::Sell() {
  const AgentIndex agent = std::exchange(lot_, {});
  Lot& lot = lots_[agent];
  ++sales_;
  teams_.Spend(2);
  lot.price = second_offer_ + kSellersPart * (best_offer_ - second_offer_);
  lot.scale = lot.price + (least_share_ < HUGE_VAL ? kScaleOfShare * least_share_ : 0);
  if (leader_ || lot.claims == 0) lot.holder = leader_;
  bool leader_has_it = false;
  for (const TaskIndex task : claimants_) {
    leader_has_it |= task == leader_;
    if (task != leader_) choosing_.insert(task);
  }
  if (leader_ && !leader_has_it) choosing_.insert(leader_);
  Review(agent, lot);
}

}  // namespace muster::market
