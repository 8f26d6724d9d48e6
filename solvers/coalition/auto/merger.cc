#include "solvers/coalition/auto/merger.h"

#include <cmath>
#include <limits>

#include "solvers/base/assert.h"

namespace muster::coalition {
namespace {

// No less than the rounding error in a team's value.
double RoundingOf(const TeamValue& value, Team team, double worth) {
  double size = std::abs(worth) + std::abs(value.SizeValue(team.size()));
  for (const uint32_t member : team) size += std::abs(value.own[member]);
  return 4 * std::numeric_limits<double>::epsilon() * static_cast<double>(team.size() + 2) * size;
}

}  // namespace

void Merger::Begin() {
  proposed_agents_ = 0;
  Interrupt();
}

void Merger::Interrupt() {
  ++pass_;
  next_agent_ = proposed_agents_;
  component_.clear();
  moves_.clear();
  compared_ = gained_ = 0;
  gain_ = rounding_error_ = 0;
}

bool Merger::Advance() {
  teams_.Spend(1);
  if (compared_ < component_.size()) {
    Compare(component_[compared_++]);
    if (compared_ == component_.size()) CloseComponent();
    return true;
  }
  if (gained_ == 0) proposed_agents_ = next_agent_;
  if (next_agent_ == auction_.agents().size()) return false;
  const AgentIndex agent = auction_.agents()[next_agent_++];
  const TaskIndex standing = world_.allocation().current(agent);
  if (const TaskIndex winner = auction_.winner(agent); winner != standing) {
    Reach(standing);
    Reach(winner);
  }
  return true;
}

void Merger::Reach(TaskIndex task) {
  if (task && std::exchange(reached_[task], pass_) != pass_) component_.push_back(task);
}

void Merger::Compare(TaskIndex task) {
  const std::span<const TeamSolver::Candidate> candidates = teams_.candidates(task);
  if (candidates.empty()) return;
  teams_.Spend(2 + candidates.size() / 2);
  standing_.clear();
  won_.clear();
  for (uint32_t place = 0; place < candidates.size(); ++place) {
    const TaskIndex standing = world_.allocation().current(candidates[place].agent);
    const TaskIndex winner = auction_.winner(candidates[place].agent);
    if (standing == task) standing_.push_back(place);
    if (winner == task) won_.push_back(place);
    if ((standing == task) != (winner == task)) Reach(standing == task ? winner : standing);
  }
  if (won_ == standing_) return;
  const TeamValue& value = world_.ValueOf(task);
  double worth = value(won_);
  if (worth <= 0) {
    won_.clear();
    worth = 0;
  }
  const double former_worth = value(standing_);
  gain_ += worth - former_worth;
  rounding_error_ += RoundingOf(value, won_, worth) + RoundingOf(value, standing_, former_worth);
  for (const uint32_t place : standing_) moves_.emplace_back(candidates[place].agent, TaskIndex());
  for (const uint32_t place : won_) moves_.emplace_back(candidates[place].agent, task);
}

void Merger::CloseComponent() {
  if (gain_ > rounding_error_) gained_ = moves_.size();
  moves_.resize(gained_);
  component_.clear();
  compared_ = 0;
  gain_ = rounding_error_ = 0;
}

void Merger::Propose(Proposal& proposal) {
  MUSTER_ASSERT(component_.empty());
  moves_.resize(gained_);
  for (const auto& [agent, task] : moves_) {
    if (task || !proposal.agents().contains(agent)) proposal.Assign(agent, task);
  }
  teams_.Spend(4 * gained_);
  moves_.clear();
  gained_ = 0;
}

}  // namespace muster::coalition
