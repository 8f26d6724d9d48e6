#include "solvers/coalition/auto/global_search.h"

#include <algorithm>

#include "solvers/base/assert.h"

namespace muster::coalition {
namespace {

// Gaps are shares of the bound.
constexpr double kClosedGap = 1e-12;
constexpr double kWideGap = 0.002;
// patience = effort * max(kLeastPatience, share * min(kPatience * edges^2, kMaxPatience)), in units of work.
constexpr double kPatience = 100;
constexpr double kLeastPatience = 1e5;
constexpr double kMaxPatience = 1e8;
constexpr int kFirstPricings = 3;
constexpr uint64_t kWorkForPricingWork = 5;

}  // namespace

void GlobalSearch::Begin(double share) {
  const auto pairs = static_cast<double>(teams_.pairs());
  patience_ = effort_ * std::max(kLeastPatience, share * std::min(kPatience * pairs * pairs, kMaxPatience));
  round_.Abandon();
  active_ = effort_ > 0;
  pricings_ = 0;
  is_pricing_ = false;
  work_ = pricing_work_ = gained_at_ = 0;
}

void GlobalSearch::Stop() {
  round_.Abandon();
  active_ = false;
}

double GlobalSearch::Gap() const {
  return lagrangian_.total() > 0 ? 1 - world_.ShapedObjective() / lagrangian_.total() : 0;
}

bool GlobalSearch::IsGapClosed() const { return Gap() <= kClosedGap; }

bool GlobalSearch::IsGapWide() const { return Gap() > kWideGap; }

void GlobalSearch::Advance(Proposal& proposal) {
  if (!round_.active()) return BeginRound();
  const uint64_t before = teams_.work();
  round_.Advance(proposal);
  const uint64_t spent = 1 + teams_.work() - before;
  work_ += spent;
  if (is_pricing_) pricing_work_ += spent;
  if (!proposal.empty()) gained_at_ = work_;
}

void GlobalSearch::BeginRound() {
  MUSTER_ASSERT(lagrangian_.valid());
  const bool has_stalled = pricings_ >= kFirstPricings && static_cast<double>(work_ - gained_at_) > patience_;
  if (is_pricing_) converged_epsilon_ = round_.epsilon();
  if (IsGapClosed() || has_stalled || (is_pricing_ && round_.exact())) return Stop();
  is_pricing_ = pricings_ < kFirstPricings || kWorkForPricingWork * pricing_work_ < work_;
  const double size = 4 + std::min(1.0, effort_) * static_cast<double>(world_.problem().agents.size());
  round_.Begin(
      is_pricing_ ? PricingSchedule(size, pricings_++) : ShakingSchedule(size, converged_epsilon_, random_.Uniform()),
      nullptr);
}

}  // namespace muster::coalition
