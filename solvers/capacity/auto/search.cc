#include "solvers/capacity/auto/search.h"

#include <algorithm>
#include <utility>

namespace muster::capacity {
namespace {

// Of a pass.
constexpr size_t kLargeRegion = 1000;
constexpr size_t kSmallRegion = 32;
constexpr int kPassPricingSweeps = 200;
constexpr int kFirstSweeps = 100;
constexpr int kMaxSweeps = 1000;
// Around a change.
constexpr int kPricingSweeps = 30;
constexpr uint64_t kMarketsPerPricing = 2;  // In work.
constexpr int kMaxMarkets = 3;
constexpr size_t kWidening = 6;
constexpr double kAgentsPerSeedOfReview = 16;
constexpr uint64_t kSeedsPerWideMarket = 4;

}  // namespace

Search::Search(Plan& plan, Ledger& ledger, Mender& mender, const SearchOptions& options, uint64_t seed)
    : problem_(plan.problem()),
      options_(options),
      random_(seed),
      pricer_(plan, ledger),
      region_(plan, ledger, random_),
      market_(plan, ledger),
      adopter_(plan, mender) {}

void Search::AfterRead(TaskIndex task, bool needs_pricing) {
  pricer_.AfterRead(task);
  if (needs_pricing) unpriced_.insert(task);
}

void Search::StartPasses() {
  unpriced_.clear();
  focus_.clear();
  passing_ = passed_ = true;
  seeds_at_pass_ = seeds_;
  pass_ = barren_passes_ = 0;
  work_ = 0;
  leg_ = Leg::kListing;
  next_slot_ = 0;
}

bool Search::MayReview(double urgency) const {
  const auto seeds = static_cast<double>(seeds_ - seeds_at_pass_);
  return options_.work > 0 && seeds * urgency * kAgentsPerSeedOfReview > static_cast<double>(problem_.agents.size());
}

void Search::StartReview() {
  StartPasses();
  work_ = options_.work;  // So that no second pass is begun.
}

void Search::Stop() {
  unpriced_.clear();
  focus_.clear();
  passing_ = false;
  pricer_.Hurry();
  if (stage_ != Stage::kPricing) stage_ = Stage::kChoosing;
}

uint64_t Search::Step() {
  const uint64_t work = Advance();
  work_ += work;
  if (stage_ == Stage::kPricing) {
    owed_ += kMarketsPerPricing * work;
  } else {
    owed_ -= std::min(owed_, work);
  }
  return work;
}

uint64_t Search::Advance() {
  switch (stage_) {
    case Stage::kChoosing:
      return Choose();
    case Stage::kPricing:
      if (!pricer_.idle()) return pricer_.Step();
      stage_ = Stage::kChoosing;
      break;
    case Stage::kGrowing:
      if (!region_.grown()) return region_.Step();
      market_.Start(region_.agents(), ChooseBidding());
      stage_ = Stage::kBidding;
      break;
    case Stage::kBidding:
      if (!market_.idle()) return market_.Step();
      stage_ = Stage::kAdopting;
      return adopter_.Start(market_.transfers());
    case Stage::kAdopting:
      if (!adopter_.idle()) return adopter_.Step();
      EndMarket();
      return region_.agents().size();
  }
  return 1;
}

uint64_t Search::Choose() {
  if (passing_ && leg_ == Leg::kListing) return ContinuePass();
  if (focus_.empty()) owed_ = 0;
  if (!unpriced_.empty() && owed_ == 0) {
    const uint64_t work = pricer_.Include(TakeLast(unpriced_));
    if (!unpriced_.empty()) return work;
    pricer_.Start(kPricingSweeps, 0.2, 0.005);
    stage_ = Stage::kPricing;
    return work;
  }
  if (focus_.empty()) return ContinuePass();
  seed_ = TakeLast(focus_);
  markets_ = 0;
  widen_ = ++seeds_ % kSeedsPerWideMarket == 0;
  if (problem_.agents.contains(seed_)) OpenMarket(seed_, options_.region, true);
  return 1;
}

int Search::Shortened(int sweeps) const {
  return static_cast<int>(std::min<size_t>(sweeps, 30 + 4 * problem_.tasks.size()));
}

uint64_t Search::ContinuePass() {
  if (next_slot_ >= (leg_ == Leg::kListing ? problem_.tasks.slots() : problem_.agents.slots())) {
    EndLeg();
  } else if (leg_ == Leg::kListing) {
    return pricer_.Include(TaskIndex(next_slot_++));
  } else if (const AgentIndex agent(next_slot_++); problem_.agents.contains(agent) && covered_[agent] != legs_) {
    const double share = random_.Uniform(0.15, 0.6) * static_cast<double>(problem_.agents.size());
    const size_t small = std::clamp<size_t>(static_cast<size_t>(share), 2, kSmallRegion);
    OpenMarket(agent, leg_ == Leg::kLarge ? kLargeRegion : small, false);
  }
  return 1;
}

void Search::EndLeg() {
  next_slot_ = 0;
  ++legs_;
  if (leg_ == Leg::kListing) {
    // Long steps move prices that have to move together, and short ones settle them.
    const bool bold = pass_ % 4 == 0;
    const double first = bold ? 0.3 : 0.03 / (pass_ % 4);
    // A large problem gets fewer sweeps, so that its markets do not wait long, and least of all its first.
    const size_t steps = pass_ == 0 ? 300'000 : 1'000'000;
    const auto sweeps = std::clamp<size_t>(steps / std::max<size_t>(1, problem_.tasks.size()), 40, kPassPricingSweeps);
    pricer_.Start(Shortened(static_cast<int>(sweeps)), first, first / 100);
    stage_ = Stage::kPricing;
    leg_ = Leg::kLarge;

  } else if (leg_ == Leg::kLarge) {
    leg_ = Leg::kSmall;
  } else {
    leg_ = Leg::kListing;
    passing_ = work_ < options_.work && ++barren_passes_ <= options_.patience;
    ++pass_;
  }
}

void Search::OpenMarket(AgentIndex seed, size_t size, bool local) {
  local_ = local;
  region_.Start(seed, size);
  stage_ = Stage::kGrowing;
}

// The random rate makes each market differ from the last.
Bidding Search::ChooseBidding() {
  Bidding bidding{.sweeps = options_.sweeps,
                  .first_spread = 0.015,
                  .last_spread = 0.4,
                  .rate = random_.Uniform(0.4, 1),
                  .loyalty = 0.02};
  if (local_) return bidding;
  const bool large = leg_ == Leg::kLarge;
  bidding.sweeps = Shortened(std::min(kMaxSweeps, kFirstSweeps << std::min(pass_, 10))) / (large ? 1 : 2);
  bidding.first_spread = 0.005;
  bidding.loyalty = large ? 0.001 : 0.003;
  return bidding;
}

void Search::EndMarket() {
  stage_ = Stage::kChoosing;
  if (!local_) {
    for (const AgentIndex agent : region_.agents()) covered_[agent] = legs_;
    if (adopter_.gained()) barren_passes_ = 0;
    return;
  }
  for (const AgentIndex agent : region_.agents()) focus_.erase(agent);
  if (adopter_.gained() && ++markets_ < kMaxMarkets) {
    OpenMarket(seed_, options_.region, true);
  } else if (std::exchange(widen_, false)) {
    markets_ = kMaxMarkets;
    OpenMarket(seed_, kWidening * options_.region, true);
  }
}

}  // namespace muster::capacity
