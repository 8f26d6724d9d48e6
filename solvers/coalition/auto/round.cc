#include "solvers/coalition/auto/round.h"

#include <algorithm>
#include <utility>

namespace muster::market {
namespace {

constexpr double kFall = 3;
// While the claims keep coming to rest, friction goes on falling to this, and faster.
constexpr double kNoFriction = 1e-13;
constexpr double kFastFall = 100;
// It rises from no less than the first. Past the second, each agent that is still contested stays with one claimant.
constexpr double kLeastRisingFriction = 1e-3;
constexpr double kMaxFriction = 4;

}  // namespace

void Round::Begin(const Plan& plan, const Seeds* seeds) {
  plan_ = plan;
  seeds_ = seeds;
  auction_.Open(plan.favours);
  auction_.set_friction(plan.first_friction);
  is_first_stage_ = true;
  gained_ = exact_ = false;
  former_prices_.clear();
  BeginStage(Stage::kInvite);
}

void Round::BeginStage(Stage stage) {
  stage_ = stage;
  next_ = 0;
  sales_before_ = auction_.sales();
  if (stage == Stage::kSetPrices) former_total_ = proof_.total();
  if (stage == Stage::kRise) auction_.set_friction(std::max(auction_.friction(), kLeastRisingFriction));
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
    case Stage::kProve:
      return Prove();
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

bool Round::HasSold(double sales) const {
  return auction_.between_sales() && static_cast<double>(auction_.sales() - sales_before_) >= sales;
}

void Round::InviteNext() {
  if (!auction_.between_sales()) return auction_.Advance();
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
      for (const Teams::Seat& seat : teams_.seats(seeds_->tasks[at])) auction_.Invite(seat.agent);
      teams_.Spend(teams_.seats(seeds_->tasks[at]).size() / 4);
    }
    if (at < seeds_->agents.size()) auction_.Invite(seeds_->agents[at]);
    if (at < std::max(seeds_->tasks.size(), seeds_->agents.size())) return;
  }
  is_first_stage_ = false;
  BeginStage(Stage::kFall);
}

void Round::Fall() {
  if (!auction_.at_rest() && !HasSold(plan_.falling_sales)) return auction_.Advance();
  const double friction = auction_.friction();
  exact_ = auction_.at_rest() && friction <= kNoFriction;
  if (friction > plan_.least_friction) {
    auction_.set_friction(friction / kFall);
  } else if (plan_.proves && auction_.at_rest() && !exact_) {
    auction_.set_friction(friction / kFastFall);
  } else {
    return BeginStage(plan_.proves ? Stage::kSetPrices : Stage::kRise);
  }
  BeginStage(Stage::kInvite);
}

void Round::SetPrice(AgentIndex agent, double price) {
  const std::vector<TaskIndex>& tasks = problem_.agents[agent].candidacies;
  teams_.Spend(tasks.size() / 4);
  tried().SetPrice(agent, price, tasks);
}

void Round::SetNextPrice() {
  if (next_ == auction_.agents().size()) return BeginStage(Stage::kProve);
  const AgentIndex agent = auction_.agents()[next_++];
  if (auction_.price(agent) == tried().price(agent)) return;
  if (trial_ == nullptr) former_prices_.emplace_back(agent, proof_.price(agent));
  SetPrice(agent, auction_.price(agent));
}

void Round::Prove() {
  if (!tried().holds()) return tried().Renew(teams_);
  if (trial_ != nullptr && trial_->total() < proof_.total()) std::swap(*trial_, proof_);
  BeginStage(trial_ == nullptr && proof_.total() > former_total_ ? Stage::kRestore : Stage::kRise);
}

void Round::Restore() {
  if (next_ < former_prices_.size()) {
    SetPrice(former_prices_[next_].first, former_prices_[next_].second);
    ++next_;
  } else if (!proof_.holds()) {
    proof_.Renew(teams_);
  } else {
    BeginStage(Stage::kRise);
  }
}

void Round::Rise() {
  if (auction_.at_rest()) return BeginStage(Stage::kMerge);
  if (!HasSold(plan_.rising_sales)) return auction_.Advance();
  auction_.set_friction(auction_.friction() * plan_.rise);
  BeginStage(auction_.friction() > kMaxFriction ? Stage::kMerge : Stage::kRise);
}

void Round::Merge(Proposal& proposal) {
  if (!merger_.Advance()) stage_ = Stage::kOver;
  if (!merger_.has_gain() || (active() && trial_ == nullptr)) return;
  merger_.Propose(proposal);
  gained_ = true;
}

}  // namespace muster::market
