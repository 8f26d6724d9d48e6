#include "solvers/capacity/auto/region.h"

#include <algorithm>

namespace muster::capacity {
namespace {

constexpr int kDraws = 6;

}  // namespace

void Region::Start(AgentIndex seed, size_t size) {
  agents_.clear();
  size_ = size;
  edges_ = next_ = 0;
  tries_left_ = 8 * size;
  Add(seed);
}

void Region::Add(AgentIndex agent) {
  if (agents_.insert(agent)) edges_ += working_.edges(agent).size();
}

double Region::ProfitDensity(const AgentEdge& edge) const {
  return (edge.gain - lagrangian_.multiplier(edge.task).At()) / std::max(edge.load, 1e-30);
}

uint64_t Region::Step() {
  --tries_left_;
  if (const auto& all = working_.problem().agents; all.size() <= size_) {
    if (next_ < all.size()) Add(all.begin()[static_cast<ptrdiff_t>(next_++)]);
    if (next_ >= all.size()) tries_left_ = 0;
    return 1;
  }
  // The draw favours early members, which are nearer to the seed.
  const AgentIndex agent = agents_[random_.Below(1 + random_.Below(agents_.size()))];
  const std::span<const TaskIndex> held = working_.tasks(agent);
  const std::span<const AgentEdge> edges = working_.edges(agent);
  if (edges.empty()) return 1;
  if (!held.empty() && random_.Chance(0.4)) {
    AddCandidate(held[random_.Below(held.size())]);
    return kDraws;
  }
  const AgentEdge* best = &edges[random_.Below(edges.size())];
  for (int draw = 1; draw < kDraws; ++draw) {
    const AgentEdge& edge = edges[random_.Below(edges.size())];
    if (ProfitDensity(edge) > ProfitDensity(*best)) best = &edge;
  }
  working_.CountChecks(kDraws);
  const GroupIndex group = working_.group(best->task);
  if (working_.of(best->task).agent) {
    Add(working_.of(best->task).agent);
  } else if (group) {
    const std::vector<TaskIndex>& members = working_.problem().groups[group].tasks;
    for (size_t i = 0; i < members.size() && agents_.size() < 2 * size_; ++i) AddCandidate(members[i]);
    return kDraws * members.size();
  }
  return kDraws;
}

void Region::AddCandidate(TaskIndex task) {
  const std::span<const WorkingAllocation::Link> links = working_.links(task);
  if (links.empty()) return;
  const auto density = [&](const WorkingAllocation::Link& link) {
    return ProfitDensity({.task = task, .gain = link.gain, .load = link.load});
  };
  WorkingAllocation::Link best = links[random_.Below(links.size())];
  uint64_t weighed = 1;
  for (int draw = 1; draw < kDraws; ++draw) {
    const WorkingAllocation::Link link = links[random_.Below(links.size())];
    if (link.agent == working_.of(task).agent) continue;
    ++weighed;
    if (density(link) > density(best)) best = link;
  }
  working_.CountChecks(weighed);
  Add(best.agent);
}

}  // namespace muster::capacity
