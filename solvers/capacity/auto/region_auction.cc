#include "solvers/capacity/auto/region_auction.h"

#include <algorithm>
#include <cmath>

#include "solvers/base/assert.h"

namespace muster::capacity {

void RegionAuction::Start(const IndexSet<AgentIndex>& region, const AuctionOptions& options) {
  MUSTER_ASSERT(options.sweeps > 0 && options.first_penalty > 0);
  region_ = &region;
  options_ = options;
  items_.clear();
  ask_prices_.clear();
  blocks_.clear();
  bidders_.clear();
  bids_.clear();
  claims_.clear();
  transfers_.clear();
  sweep_ = 0;
  penalty_ = options.first_penalty;
  penalty_growth_ = std::pow(options.last_penalty / options.first_penalty, 1.0 / options.sweeps);
  Enter(Phase::kLoading);
}

void RegionAuction::Enter(Phase phase) {
  phase_ = phase;
  next_ = 0;
}

uint64_t RegionAuction::Advance(size_t count, uint64_t (RegionAuction::*each)(uint32_t), Phase then) {
  uint64_t work = 1;
  while (work < 32 && next_ < count) work += (this->*each)(next_++);
  if (next_ == count) Enter(then);
  return work;
}

uint64_t RegionAuction::Step() {
  switch (phase_) {
    case Phase::kLoading:
      return Advance(region_->size(), &RegionAuction::Load, Phase::kPricing);
    case Phase::kPricing: {
      if (next_ == 0) violations_ = 0;
      const uint64_t work = Advance(blocks_.size(), &RegionAuction::UpdateMultipliers, Phase::kBidding);
      if (phase_ == Phase::kBidding) EndPricing();
      return work / 2;
    }
    case Phase::kBidding:
      return Advance(bidders_.size(), &RegionAuction::Rebid, Phase::kPricing);
    case Phase::kAwarding:
      return Advance(bidders_.size(), &RegionAuction::Award, Phase::kEnforcingGroups);
    case Phase::kEnforcingGroups:
      return Advance(blocks_.size(), &RegionAuction::EnforceGroup, Phase::kFilling);
    case Phase::kFilling:
      return Advance(bidders_.size(), &RegionAuction::Fill, Phase::kReporting);
    case Phase::kReporting:
      return Advance(items_.size(), &RegionAuction::Report, Phase::kIdle);
    case Phase::kIdle:
      break;
  }
  return 1;
}

void RegionAuction::EndPricing() {
  // Each violation that is left may cost a whole task, so a few of them get up to three times the sweeps.
  const bool may_go_on = sweep_ < options_.sweeps || (violations_ <= kFewViolations && sweep_ < 3 * options_.sweeps);
  if ((violations_ == 0 && sweep_ > 0) || !may_go_on) Enter(Phase::kAwarding);
  if (++sweep_ <= options_.sweeps) penalty_ *= penalty_growth_;
}

bool RegionAuction::IsOutside(TaskIndex task) const {
  return working_.of(task).agent && !region_->contains(working_.of(task).agent);
}

void RegionAuction::AddItem(TaskIndex task) {
  item_of_[task] = static_cast<uint32_t>(items_.size());
  items_.push_back({.multiplier = lagrangian_.multiplier(task), .task = task, .standing = working_.of(task).agent});
  ask_prices_.push_back(0);
}

uint32_t RegionAuction::ItemOf(TaskIndex task) {
  if (const uint32_t item = item_of_[task]; item < items_.size() && items_[item].task == task) return item;
  Block block{.first = static_cast<uint32_t>(items_.size())};
  if (const GroupIndex index = working_.group(task)) {
    const Group& group = working_.problem().groups[index];
    block.needed = static_cast<uint32_t>(group.Needed());
    for (const TaskIndex member : group.tasks) {
      if (IsOutside(member)) {
        MUSTER_ASSERT(block.needed > 0);  // No group has more tasks served than it needs.
        --block.needed;
        block.outside_gain += working_.of(member).gain;
      } else if (!working_.links(member).empty()) {
        AddItem(member);
      }
    }
  } else {
    AddItem(task);
  }
  block.end = static_cast<uint32_t>(items_.size());
  blocks_.push_back(block);
  return item_of_[task];
}

uint64_t RegionAuction::Load(uint32_t number) {
  const AgentIndex agent = (*region_)[number];
  Bidder bidder{.agent = agent, .capacity = working_.capacity(agent), .first = static_cast<uint32_t>(bids_.size())};
  claims_.resize(bids_.size() + working_.edges(agent).size());
  for (const AgentEdge& edge : working_.edges(agent)) {
    if (IsOutside(edge.task) || (edge.gain <= 0 && !working_.group(edge.task))) continue;
    Bid bid{edge.gain, edge.load, ItemOf(edge.task)};
    if (working_.of(edge.task).agent == agent) {
      bid.gain += options_.holder_bonus * items_[bid.item].multiplier.margin;
      claims_[bidder.first + bidder.claimed++] = static_cast<uint32_t>(bids_.size());
      ++items_[bid.item].claims;
    }
    bids_.push_back(bid);
  }
  bidder.end = static_cast<uint32_t>(bids_.size());
  bidders_.push_back(bidder);
  return 1 + working_.edges(agent).size();
}

void RegionAuction::UpdateAskPrice(uint32_t item) {
  const bool free = items_[item].wanted && items_[item].claims == 0;
  ask_prices_[item] = items_[item].multiplier.At(free ? 1 + penalty_ : 1 - penalty_);
}

void RegionAuction::ChooseWantedTasks(const Block& block) {
  members_.clear();
  for (uint32_t number = block.first; number < block.end; ++number) {
    Item& item = items_[number];
    item.wanted = false;
    members_.emplace_back(item.multiplier.At(item.claims > 0 ? 1 - penalty_ : 1 + penalty_), number);
  }
  if (block.outside_gain + SumOfBest(members_, block.needed) <= 0) return;
  for (size_t i = 0; i < block.needed; ++i) items_[members_[i].second].wanted = true;
}

uint64_t RegionAuction::UpdateMultipliers(uint32_t number) {
  const Block& block = blocks_[number];
  if (!items_[block.first].multiplier.ungrouped) ChooseWantedTasks(block);
  for (uint32_t each = block.first; each < block.end; ++each) {
    Item& item = items_[each];
    if (item.multiplier.Step(item.claims - (item.wanted ? 1 : 0), options_.rate * penalty_, kPatience)) ++violations_;
    UpdateAskPrice(each);
  }
  return block.end - block.first;
}

void RegionAuction::Claim(const Bidder& bidder, int change) {
  for (const uint32_t bid : Claims(bidder)) {
    items_[bids_[bid].item].claims += change;
    UpdateAskPrice(bids_[bid].item);
  }
}

uint64_t RegionAuction::Rebid(uint32_t number) {
  Bidder& bidder = bidders_[number];
  Claim(bidder, -1);
  double known = 0;
  for (const uint32_t bid : Claims(bidder)) known += bids_[bid].gain - ask_prices_[bids_[bid].item];
  knapsack_.Reset(bidder.capacity);
  for (uint32_t bid = bidder.first; bid < bidder.end; ++bid) {
    const double profit = bids_[bid].gain - ask_prices_[bids_[bid].item];
    if (profit > 0) knapsack_.Add(bid, profit, bids_[bid].load);
  }
  working_.CountChecks(bidder.end - bidder.first);
  if (knapsack_.Solve(known)) {
    std::ranges::copy(knapsack_.packed(), claims_.begin() + bidder.first);
    bidder.claimed = static_cast<uint32_t>(knapsack_.packed().size());
  }
  Claim(bidder, 1);
  return knapsack_.work() + bidder.claimed + (bidder.end - bidder.first) / 8;
}

uint64_t RegionAuction::Award(uint32_t number) {
  for (const uint32_t claim : Claims(bidders_[number])) {
    const Bid& bid = bids_[claim];
    Item& item = items_[bid.item];
    if (item.winner != kNobody && item.winning_gain >= bid.gain) continue;
    item.winner = number;
    item.winning_gain = bid.gain;
  }
  working_.CountChecks(bidders_[number].claimed);
  return 1 + bidders_[number].claimed;
}

// A group keeps the best `needed` of its tasks that have a winner, or none if they are too few or gain nothing.
uint64_t RegionAuction::EnforceGroup(uint32_t number) {
  const Block& block = blocks_[number];
  members_.clear();
  for (uint32_t item = block.first; item < block.end; ++item) {
    if (items_[item].winner != kNobody) members_.emplace_back(items_[item].winning_gain, item);
  }
  const size_t kept = block.outside_gain + SumOfBest(members_, block.needed) > 0 ? block.needed : 0;
  for (size_t i = kept; i < members_.size(); ++i) items_[members_[i].second].winner = kNobody;
  return block.end - block.first;
}

// The bidder keeps the grouped tasks that it has won. For the rest of its capacity it solves a knapsack over the
// ungrouped tasks that it has won or that nobody has.
uint64_t RegionAuction::Fill(uint32_t number) {
  const Bidder& bidder = bidders_[number];
  double room = bidder.capacity;
  double known = 0;
  for (const uint32_t claim : Claims(bidder)) {
    const Item& item = items_[bids_[claim].item];
    if (item.winner != number) continue;
    known += item.multiplier.ungrouped ? bids_[claim].gain : 0;
    room -= item.multiplier.ungrouped ? 0 : bids_[claim].load;
  }
  knapsack_.Reset(std::max(0.0, room));
  uint64_t weighed = 0;
  for (uint32_t bid = bidder.first; bid < bidder.end; ++bid) {
    const Item& item = items_[bids_[bid].item];
    if (item.multiplier.ungrouped && bids_[bid].gain > 0 && (item.winner == number || item.winner == kNobody)) {
      knapsack_.Add(bid, bids_[bid].gain, bids_[bid].load);
      ++weighed;
    }
  }
  working_.CountChecks(weighed);
  if (knapsack_.Solve(known)) {
    for (const uint32_t claim : Claims(bidder)) {
      Item& item = items_[bids_[claim].item];
      if (item.multiplier.ungrouped && item.winner == number) item.winner = kNobody;
    }
    for (const uint32_t bid : knapsack_.packed()) items_[bids_[bid].item].winner = number;
  }
  return knapsack_.work() + (bidder.end - bidder.first) / 4;
}

uint64_t RegionAuction::Report(uint32_t number) {
  const Item& item = items_[number];
  const AgentIndex winner = item.winner == kNobody ? AgentIndex() : bidders_[item.winner].agent;
  if (winner != item.standing) transfers_.push_back({item.task, item.standing, winner});
  return 1;
}

}  // namespace muster::capacity
