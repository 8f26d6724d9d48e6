#include "solvers/coalition/sdpop/ordering.h"

#include <algorithm>
#include <cmath>

namespace muster::sdpop {

Ordering::Ordering(const Problem& problem, Meter& meter, size_t max_axes)
    : problem_(problem), network_(meter), max_axes_(max_axes) {
  for (const AgentIndex agent : problem.agents) {
    Neighbours& neighbours = members_[agent].neighbours;
    for (const TaskIndex task : problem.agents[agent].candidacies) {
      for (const Edge& edge : problem.tasks[task].edges) {
        if (edge.agent != agent)
          neighbours[edge.agent].domain = std::log1p(problem.agents[edge.agent].candidacies.size());
      }
    }
    reweigh_.insert(agent);
  }
}

Ordering::State Ordering::Run(Budget& budget) {
  const auto deliver = [&] {
    budget.Spend(network_.size());
    network_.DeliverRound([this](const auto& message) { Hear(message); });
  };
  while (!reweigh_.empty()) {
    ++round_;
    for (const AgentIndex agent : reweigh_) Announce(agent);
    reweigh_.clear();
    deliver();
    for (const AgentIndex agent : awake_) {
      if (EliminateIfLightest(agent) && members_[agent].neighbours.size() > max_axes_) return State::kTooWide;
    }
    awake_.clear();
    deliver();
    if (budget.Exhausted()) return State::kRunning;
  }
  return State::kDone;
}

void Ordering::Announce(AgentIndex agent) {
  Member& member = members_[agent];
  member.weight = {0, problem_.agents[agent].key};
  for (const auto& [other, neighbour] : member.neighbours) member.weight.first += neighbour.domain;
  for (const auto& [other, neighbour] : member.neighbours) {
    network_.Send(agent, other, {.weight = member.weight}, kAddressBytes + kRealBytes);
  }
  awake_.insert(agent);
}

bool Ordering::EliminateIfLightest(AgentIndex agent) {
  Member& member = members_[agent];
  const auto is_lighter = [&member](const auto& entry) { return entry.second.weight < member.weight; };
  if (std::any_of(member.neighbours.begin(), member.neighbours.end(), is_lighter)) return false;
  member.round = round_;
  const size_t bytes = kAddressBytes + member.neighbours.size() * (kAddressBytes + kIntegerBytes);
  for (const auto& [other, neighbour] : member.neighbours)
    network_.Send(agent, other, {.left = &member.neighbours}, bytes);
  return true;
}

void Ordering::Hear(const Network<Note>::Message& message) {
  const AgentIndex agent = message.to.agent();
  Neighbours& neighbours = members_[agent].neighbours;
  if (message.payload.left == nullptr) {
    neighbours[message.from.agent()].weight = message.payload.weight;
    awake_.insert(agent);
    return;
  }
  neighbours.erase(message.from.agent());
  for (const auto& [other, neighbour] : *message.payload.left) {
    if (other != agent) neighbours[other].domain = neighbour.domain;
  }
  reweigh_.insert(agent);
}

}  // namespace muster::sdpop
