#include "solvers/capacity/auto/region.h"

#include <algorithm>

namespace muster::capacity {
namespace {

constexpr int kDraws = 6;

}  // namespace

void Region::Start(AgentIndex seed, size_t size) {
  agents_.clear();
  size_ = size;
  offers_ = next_ = 0;
  tries_left_ = 8 * size;
  Add(seed);
}

void Region::Add(AgentIndex agent) {
  if (agents_.insert(agent)) offers_ += plan_.offers(agent).size();
}

double Region::Appeal(const Offer& offer) const {
  return (offer.gain - ledger_.price(offer.task).At()) / std::max(offer.load, 1e-30);
}

uint64_t Region::Step() {
  --tries_left_;
  if (const auto& all = plan_.problem().agents; all.size() <= size_) {
    if (next_ < all.size()) Add(all.begin()[static_cast<ptrdiff_t>(next_++)]);
    if (next_ >= all.size()) tries_left_ = 0;
    return 1;
  }
  // The earlier an agent came, the nearer it is to the seed.
  const AgentIndex agent = agents_[random_.Below(1 + random_.Below(agents_.size()))];
  const std::span<const TaskIndex> held = plan_.tasks(agent);
  const std::span<const Offer> offers = plan_.offers(agent);
  if (offers.empty()) return 1;
  if (!held.empty() && random_.Chance(0.4)) {
    AddCandidate(held[random_.Below(held.size())]);
    return kDraws;
  }
  const Offer* best = &offers[random_.Below(offers.size())];
  for (int draw = 1; draw < kDraws; ++draw) {
    const Offer& offer = offers[random_.Below(offers.size())];
    if (Appeal(offer) > Appeal(*best)) best = &offer;
  }
  const GroupIndex group = plan_.group(best->task);
  if (plan_.of(best->task).agent) {
    Add(plan_.of(best->task).agent);
  } else if (group) {
    const std::vector<TaskIndex>& members = plan_.problem().groups[group].tasks;
    for (size_t i = 0; i < members.size() && agents_.size() < 2 * size_; ++i) AddCandidate(members[i]);
    return kDraws * members.size();
  }
  return kDraws;
}

void Region::AddCandidate(TaskIndex task) {
  const std::span<const Plan::Link> links = plan_.links(task);
  if (links.empty()) return;
  const auto appeal = [&](const Plan::Link& link) {
    return Appeal({.task = task, .gain = link.gain, .load = link.load});
  };
  Plan::Link best = links[random_.Below(links.size())];
  for (int draw = 1; draw < kDraws; ++draw) {
    const Plan::Link link = links[random_.Below(links.size())];
    if (link.agent == plan_.of(task).agent) continue;
    if (appeal(link) > appeal(best)) best = link;
  }
  Add(best.agent);
}

}  // namespace muster::capacity
