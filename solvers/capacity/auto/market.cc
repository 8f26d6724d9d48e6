#include "solvers/capacity/auto/market.h"

#include <algorithm>
#include <cmath>

namespace muster::capacity {

void Market::Start(const IndexSet<AgentIndex>& region, const Bidding& bidding) {
  region_ = &region;
  bidding_ = bidding;
  lots_.clear();
  asks_.clear();
  blocks_.clear();
  bidders_.clear();
  bids_.clear();
  claims_.clear();
  transfers_.clear();
  sweep_ = 0;
  spread_ = bidding.first_spread;
  widening_ = std::pow(bidding.last_spread / bidding.first_spread, 1.0 / bidding.sweeps);
  Enter(Phase::kLoading);
}

void Market::Enter(Phase phase) {
  phase_ = phase;
  next_ = 0;
}

uint64_t Market::Advance(size_t count, uint64_t (Market::*each)(uint32_t), Phase then) {
  uint64_t work = 1;
  while (work < 32 && next_ < count) work += (this->*each)(next_++);
  if (next_ == count) Enter(then);
  return work;
}

uint64_t Market::Step() {
  switch (phase_) {
    case Phase::kLoading:
      return Advance(region_->size(), &Market::Load, Phase::kPricing);
    case Phase::kPricing: {
      if (next_ == 0) disputes_ = 0;
      const uint64_t work = Advance(blocks_.size(), &Market::Reprice, Phase::kBidding);
      if (phase_ == Phase::kBidding) EndPricing();
      return work / 2;
    }
    case Phase::kBidding:
      return Advance(bidders_.size(), &Market::Rebid, Phase::kPricing);
    case Phase::kAwarding:
      return Advance(bidders_.size(), &Market::Award, Phase::kVetting);
    case Phase::kVetting:
      return Advance(blocks_.size(), &Market::Vet, Phase::kFilling);
    case Phase::kFilling:
      return Advance(bidders_.size(), &Market::Fill, Phase::kReporting);
    case Phase::kReporting:
      return Advance(lots_.size(), &Market::Report, Phase::kIdle);
    case Phase::kIdle:
      break;
  }
  return 1;
}

void Market::EndPricing() {
  // A few last disputes are worth overtime: each may cost a whole task.
  const bool may_go_on = sweep_ < bidding_.sweeps || (disputes_ <= kFewDisputes && sweep_ < 3 * bidding_.sweeps);
  if ((disputes_ == 0 && sweep_ > 0) || !may_go_on) Enter(Phase::kAwarding);
  if (++sweep_ <= bidding_.sweeps) spread_ *= widening_;
}

bool Market::IsOutside(TaskIndex task) const {
  return plan_.of(task).agent && !region_->contains(plan_.of(task).agent);
}

void Market::AddLot(TaskIndex task) {
  lot_of_[task] = static_cast<uint32_t>(lots_.size());
  lots_.push_back({.price = ledger_.price(task), .task = task, .standing = plan_.of(task).agent});
  asks_.push_back(0);
}

uint32_t Market::LotOf(TaskIndex task) {
  if (const uint32_t lot = lot_of_[task]; lot < lots_.size() && lots_[lot].task == task) return lot;
  Block block{.first = static_cast<uint32_t>(lots_.size())};
  if (const GroupIndex index = plan_.group(task)) {
    const Group& group = plan_.problem().groups[index];
    block.needed = static_cast<uint32_t>(group.Needed());
    for (const TaskIndex member : group.tasks) {
      if (IsOutside(member)) {
        --block.needed;
        block.bonus += plan_.of(member).gain;
      } else if (!plan_.links(member).empty()) {
        AddLot(member);
      }
    }
  } else {
    AddLot(task);
  }
  block.end = static_cast<uint32_t>(lots_.size());
  blocks_.push_back(block);
  return lot_of_[task];
}

uint64_t Market::Load(uint32_t number) {
  const AgentIndex agent = (*region_)[number];
  Bidder bidder{.agent = agent, .capacity = plan_.capacity(agent), .first = static_cast<uint32_t>(bids_.size())};
  claims_.resize(bids_.size() + plan_.offers(agent).size());
  for (const Offer& offer : plan_.offers(agent)) {
    if (IsOutside(offer.task) || (offer.gain <= 0 && !plan_.group(offer.task))) continue;
    Bid bid{offer.gain, offer.load, LotOf(offer.task)};
    if (plan_.of(offer.task).agent == agent) {
      bid.gain += bidding_.loyalty * lots_[bid.lot].price.margin;
      claims_[bidder.first + bidder.claimed++] = static_cast<uint32_t>(bids_.size());
      ++lots_[bid.lot].claims;
    }
    bids_.push_back(bid);
  }
  bidder.end = static_cast<uint32_t>(bids_.size());
  bidders_.push_back(bidder);
  return 1 + plan_.offers(agent).size();
}

void Market::Ask(uint32_t lot) {
  const bool free = lots_[lot].wanted && lots_[lot].claims == 0;
  asks_[lot] = lots_[lot].price.At(free ? 1 + spread_ : 1 - spread_);
}

void Market::Want(const Block& block) {
  members_.clear();
  for (uint32_t number = block.first; number < block.end; ++number) {
    Lot& lot = lots_[number];
    lot.wanted = false;
    members_.emplace_back(lot.price.At(lot.claims > 0 ? 1 - spread_ : 1 + spread_), number);
  }
  if (block.bonus + SumOfBest(members_, block.needed) <= 0) return;
  for (size_t i = 0; i < block.needed; ++i) lots_[members_[i].second].wanted = true;
}

uint64_t Market::Reprice(uint32_t number) {
  const Block& block = blocks_[number];
  if (!lots_[block.first].price.loose) Want(block);
  for (uint32_t each = block.first; each < block.end; ++each) {
    Lot& lot = lots_[each];
    if (lot.price.Step(lot.claims - (lot.wanted ? 1 : 0), bidding_.rate * spread_, kPatience)) ++disputes_;
    Ask(each);
  }
  return block.end - block.first;
}

void Market::Claim(const Bidder& bidder, int change) {
  for (const uint32_t bid : Claims(bidder)) {
    lots_[bids_[bid].lot].claims += change;
    Ask(bids_[bid].lot);
  }
}

uint64_t Market::Rebid(uint32_t number) {
  Bidder& bidder = bidders_[number];
  Claim(bidder, -1);
  double known = 0;
  for (const uint32_t bid : Claims(bidder)) known += bids_[bid].gain - asks_[bids_[bid].lot];
  packer_.Reset(bidder.capacity);
  for (uint32_t bid = bidder.first; bid < bidder.end; ++bid) {
    const double profit = bids_[bid].gain - asks_[bids_[bid].lot];
    if (profit > 0) packer_.Add(bid, profit, bids_[bid].load);
  }
  if (packer_.Solve(known)) {
    std::ranges::copy(packer_.packed(), claims_.begin() + bidder.first);
    bidder.claimed = static_cast<uint32_t>(packer_.packed().size());
  }
  Claim(bidder, 1);
  return packer_.work() + bidder.claimed + (bidder.end - bidder.first) / 8;
}

uint64_t Market::Award(uint32_t number) {
  for (const uint32_t claim : Claims(bidders_[number])) {
    const Bid& bid = bids_[claim];
    Lot& lot = lots_[bid.lot];
    if (lot.winner != kNobody && lot.winning_gain >= bid.gain) continue;
    lot.winner = number;
    lot.winning_gain = bid.gain;
  }
  return 1 + bidders_[number].claimed;
}

// A group keeps its best tasks that were won, or none.
uint64_t Market::Vet(uint32_t number) {
  const Block& block = blocks_[number];
  members_.clear();
  for (uint32_t lot = block.first; lot < block.end; ++lot) {
    if (lots_[lot].winner != kNobody) members_.emplace_back(lots_[lot].winning_gain, lot);
  }
  const size_t kept = block.bonus + SumOfBest(members_, block.needed) > 0 ? block.needed : 0;
  for (size_t i = kept; i < members_.size(); ++i) lots_[members_[i].second].winner = kNobody;
  return block.end - block.first;
}

// Beside its tasks of groups, the bidder packs the best of its other tasks and of those that nobody has won.
uint64_t Market::Fill(uint32_t number) {
  const Bidder& bidder = bidders_[number];
  double room = bidder.capacity;
  double known = 0;
  for (const uint32_t claim : Claims(bidder)) {
    const Lot& lot = lots_[bids_[claim].lot];
    if (lot.winner != number) continue;
    known += lot.price.loose ? bids_[claim].gain : 0;
    room -= lot.price.loose ? 0 : bids_[claim].load;
  }
  packer_.Reset(std::max(0.0, room));
  for (uint32_t bid = bidder.first; bid < bidder.end; ++bid) {
    const Lot& lot = lots_[bids_[bid].lot];
    if (lot.price.loose && bids_[bid].gain > 0 && (lot.winner == number || lot.winner == kNobody)) {
      packer_.Add(bid, bids_[bid].gain, bids_[bid].load);
    }
  }
  if (packer_.Solve(known)) {
    for (const uint32_t claim : Claims(bidder)) {
      Lot& lot = lots_[bids_[claim].lot];
      if (lot.price.loose && lot.winner == number) lot.winner = kNobody;
    }
    for (const uint32_t bid : packer_.packed()) lots_[bids_[bid].lot].winner = number;
  }
  return packer_.work() + (bidder.end - bidder.first) / 4;
}

uint64_t Market::Report(uint32_t number) {
  const Lot& lot = lots_[number];
  const AgentIndex winner = lot.winner == kNobody ? AgentIndex() : bidders_[lot.winner].agent;
  if (winner != lot.standing) transfers_.push_back({lot.task, lot.standing, winner});
  return 1;
}

}  // namespace muster::capacity
