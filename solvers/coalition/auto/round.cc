#include "solvers/coalition/auto/round.h"

#include <algorithm>
#include <utility>

#include "solvers/base/assert.h"

namespace muster::coalition {
namespace {

constexpr double kFall = 3;
// Below the schedule's least epsilon, and for as long as the claims still converge, epsilon is divided by kFastFall at
// each stage until it is negligible.
constexpr double kNegligibleEpsilon = 1e-13;
constexpr double kFastFall = 100;
// Epsilon rises from at least kLeastRisingEpsilon. Past kMaxEpsilon the auction stops, and each agent that is still
// contested stays with one claimant.
constexpr double kLeastRisingEpsilon = 1e-3;
constexpr double kMaxEpsilon = 4;

}  // namespace

void Round::Begin(const EpsilonSchedule& schedule, const Seeds* seeds) {
  MUSTER_ASSERT((seeds == nullptr) == (trial_ != nullptr));
  MUSTER_ASSERT(schedule.first_epsilon > 0 && schedule.rise > 1);
  schedule_ = schedule;
  seeds_ = seeds;
  auction_.Open(schedule.favours);
  auction_.set_epsilon(schedule.first_epsilon);
  is_first_stage_ = true;
  gained_ = exact_ = false;
  former_prices_.clear();
  BeginStage(Stage::kInvite);
}

void Round::BeginStage(Stage stage) {
  stage_ = stage;
  next_ = 0;
  updates_before_ = auction_.price_updates();
  if (stage == Stage::kSetPrices) former_total_ = lagrangian_.total();
  if (stage == Stage::kRise) auction_.set_epsilon(std::max(auction_.epsilon(), kLeastRisingEpsilon));
  if (stage == Stage::kMerge) merger_.Begin();
}

void Round::Advance(Proposal& proposal) {
  switch (stage_) {
    case Stage::kInvite:
      return InviteNext();
    case Stage::kFall:
      return Fall();
    case Stage::kSetPrices:
      return SetNextPrice();
    case Stage::kEvaluateBound:
      return EvaluateBound();
    case Stage::kRestore:
      return Restore();
    case Stage::kRise:
      return Rise();
    case Stage::kMerge:
      return Merge(proposal);
    case Stage::kOver:
      return;
  }
}

void Round::Conclude(Proposal& proposal) {
  if (!active()) return;
  merger_.Begin();
  while (merger_.Advance()) continue;
  merger_.Propose(proposal);
  stage_ = Stage::kOver;
}

bool Round::HasUsedUpdates(double updates) const {
  return auction_.between_updates() && static_cast<double>(auction_.price_updates() - updates_before_) >= updates;
}

void Round::InviteNext() {
  if (!auction_.between_updates()) return auction_.Advance();
  const size_t at = next_++;
  if (!is_first_stage_) {
    if (at < auction_.tasks().size()) return auction_.Invite(auction_.tasks()[at]);
  } else if (seeds_ == nullptr) {
    if (at < problem_.tasks.slots()) auction_.Invite(TaskIndex(at));
    if (at < problem_.agents.slots()) auction_.Invite(AgentIndex(at));
    if (at < std::max(problem_.tasks.slots(), problem_.agents.slots())) return;
  } else {
    if (at < seeds_->tasks.size()) {
      auction_.Invite(seeds_->tasks[at]);
      for (const TeamSolver::Candidate& candidate : teams_.candidates(seeds_->tasks[at]))
        auction_.Invite(candidate.agent);
      teams_.Spend(teams_.candidates(seeds_->tasks[at]).size() / 4);
    }
    if (at < seeds_->agents.size()) auction_.Invite(seeds_->agents[at]);
    if (at < std::max(seeds_->tasks.size(), seeds_->agents.size())) return;
  }
  is_first_stage_ = false;
  BeginStage(Stage::kFall);
}

void Round::Fall() {
  if (!auction_.converged() && !HasUsedUpdates(schedule_.falling_updates)) return auction_.Advance();
  const double epsilon = auction_.epsilon();
  exact_ = auction_.converged() && epsilon <= kNegligibleEpsilon;
  if (epsilon > schedule_.least_epsilon) {
    auction_.set_epsilon(epsilon / kFall);
  } else if (schedule_.updates_bound && auction_.converged() && !exact_) {
    auction_.set_epsilon(epsilon / kFastFall);
  } else {
    return BeginStage(schedule_.updates_bound ? Stage::kSetPrices : Stage::kRise);
  }
  BeginStage(Stage::kInvite);
}

void Round::SetPrice(AgentIndex agent, double price) {
  const std::vector<TaskIndex>& tasks = problem_.agents[agent].candidacies;
  teams_.Spend(tasks.size() / 4);
  tried().SetPrice(agent, price, tasks);
}

void Round::SetNextPrice() {
  if (next_ == auction_.agents().size()) return BeginStage(Stage::kEvaluateBound);
  const AgentIndex agent = auction_.agents()[next_++];
  if (auction_.price(agent) == tried().price(agent)) return;
  if (trial_ == nullptr) former_prices_.emplace_back(agent, lagrangian_.price(agent));
  SetPrice(agent, auction_.price(agent));
}

void Round::EvaluateBound() {
  if (!tried().valid()) return tried().RefreshOne(teams_);
  if (trial_ != nullptr && trial_->total() < lagrangian_.total()) std::swap(*trial_, lagrangian_);
  BeginStage(trial_ == nullptr && lagrangian_.total() > former_total_ ? Stage::kRestore : Stage::kRise);
}

void Round::Restore() {
  if (next_ < former_prices_.size()) {
    SetPrice(former_prices_[next_].first, former_prices_[next_].second);
    ++next_;
  } else if (!lagrangian_.valid()) {
    lagrangian_.RefreshOne(teams_);
  } else {
    BeginStage(Stage::kRise);
  }
}

void Round::Rise() {
  if (auction_.converged()) return BeginStage(Stage::kMerge);
  if (!HasUsedUpdates(schedule_.rising_updates)) return auction_.Advance();
  auction_.set_epsilon(auction_.epsilon() * schedule_.rise);
  BeginStage(auction_.epsilon() > kMaxEpsilon ? Stage::kMerge : Stage::kRise);
}

void Round::Merge(Proposal& proposal) {
  if (!merger_.Advance()) stage_ = Stage::kOver;
  if (!merger_.has_gain() || (active() && trial_ == nullptr)) return;
  merger_.Propose(proposal);
  gained_ = true;
}

}  // namespace muster::coalition
