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
constexpr uint64_t kAuctionWorkPerPricingWork = 2;  // While both have work to do.
constexpr int kMaxAuctions = 3;
constexpr size_t kWidening = 6;
constexpr double kAgentsPerSeedOfReview = 16;
constexpr uint64_t kSeedsPerWideAuction = 4;

}  // namespace

Search::Search(WorkingAllocation& working, LagrangianBound& lagrangian, EjectionChainRepair& repair,
               const SearchOptions& options, uint64_t seed)
    : problem_(working.problem()),
      options_(options),
      random_(seed),
      subgradient_(working, lagrangian),
      region_(working, lagrangian, random_),
      auction_(working, lagrangian),
      merger_(working, repair) {}

void Search::AfterRead(TaskIndex task, bool needs_pricing) {
  subgradient_.AfterRead(task);
  if (needs_pricing) unpriced_.insert(task);
}

void Search::StartPasses() {
  unpriced_.clear();
  focus_.clear();
  passing_ = passed_ = true;
  seeds_at_pass_ = seeds_;
  pass_ = passes_without_gain_ = 0;
  work_ = 0;
  pass_phase_ = PassPhase::kListing;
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
  subgradient_.FinishEarly();
  if (stage_ != Stage::kPricing) stage_ = Stage::kChoosing;
}

uint64_t Search::Step() {
  const uint64_t work = Advance();
  work_ += work;
  if (stage_ == Stage::kPricing) {
    auction_credit_ += kAuctionWorkPerPricingWork * work;
  } else {
    auction_credit_ -= std::min(auction_credit_, work);
  }
  return work;
}

uint64_t Search::Advance() {
  switch (stage_) {
    case Stage::kChoosing:
      return Choose();
    case Stage::kPricing:
      if (!subgradient_.idle()) return subgradient_.Step();
      stage_ = Stage::kChoosing;
      break;
    case Stage::kGrowing:
      if (!region_.grown()) return region_.Step();
      auction_.Start(region_.agents(), ChooseAuctionOptions());
      stage_ = Stage::kBidding;
      break;
    case Stage::kBidding:
      if (!auction_.idle()) return auction_.Step();
      stage_ = Stage::kMerging;
      return merger_.Start(auction_.transfers());
    case Stage::kMerging:
      if (!merger_.idle()) return merger_.Step();
      EndAuction();
      return region_.agents().size();
  }
  return 1;
}

uint64_t Search::Choose() {
  if (passing_ && pass_phase_ == PassPhase::kListing) return ContinuePass();
  if (focus_.empty()) auction_credit_ = 0;
  if (!unpriced_.empty() && auction_credit_ == 0) {
    const uint64_t work = subgradient_.Include(TakeLast(unpriced_));
    if (!unpriced_.empty()) return work;
    subgradient_.Start(kPricingSweeps, 0.2, 0.005);
    stage_ = Stage::kPricing;
    return work;
  }
  if (focus_.empty()) return ContinuePass();
  seed_ = TakeLast(focus_);
  auctions_ = 0;
  widen_ = ++seeds_ % kSeedsPerWideAuction == 0;
  if (problem_.agents.contains(seed_)) OpenAuction(seed_, options_.region, true);
  return 1;
}

int Search::Shortened(int sweeps) const {
  return static_cast<int>(std::min<size_t>(sweeps, 30 + 4 * problem_.tasks.size()));
}

uint64_t Search::ContinuePass() {
  if (next_slot_ >= (pass_phase_ == PassPhase::kListing ? problem_.tasks.slots() : problem_.agents.slots())) {
    EndPassPhase();
  } else if (pass_phase_ == PassPhase::kListing) {
    return subgradient_.Include(TaskIndex(next_slot_++));
  } else if (const AgentIndex agent(next_slot_++); problem_.agents.contains(agent) && covered_[agent] != phases_) {
    const double share = random_.Uniform(0.15, 0.6) * static_cast<double>(problem_.agents.size());
    const size_t small = std::clamp<size_t>(static_cast<size_t>(share), 2, kSmallRegion);
    OpenAuction(agent, pass_phase_ == PassPhase::kLarge ? kLargeRegion : small, false);
  }
  return 1;
}

void Search::EndPassPhase() {
  next_slot_ = 0;
  ++phases_;
  if (pass_phase_ == PassPhase::kListing) {
    // Long steps shift the multipliers that have to move together, and short ones let them converge.
    const bool long_steps = pass_ % 4 == 0;
    const double first = long_steps ? 0.3 : 0.03 / (pass_ % 4);
    // A large problem gets fewer sweeps, so that its auctions do not wait long, and fewest in its first pass.
    const size_t steps = pass_ == 0 ? 300'000 : 1'000'000;
    const auto sweeps = std::clamp<size_t>(steps / std::max<size_t>(1, problem_.tasks.size()), 40, kPassPricingSweeps);
    subgradient_.Start(Shortened(static_cast<int>(sweeps)), first, first / 100);
    stage_ = Stage::kPricing;
    pass_phase_ = PassPhase::kLarge;

  } else if (pass_phase_ == PassPhase::kLarge) {
    pass_phase_ = PassPhase::kSmall;
  } else {
    pass_phase_ = PassPhase::kListing;
    passing_ = work_ < options_.work && ++passes_without_gain_ <= options_.patience;
    ++pass_;
  }
}

void Search::OpenAuction(AgentIndex seed, size_t size, bool local) {
  local_ = local;
  region_.Start(seed, size);
  stage_ = Stage::kGrowing;
}

// The random rate makes each auction differ from the last.
AuctionOptions Search::ChooseAuctionOptions() {
  AuctionOptions auction{.sweeps = options_.sweeps,
                         .first_penalty = 0.015,
                         .last_penalty = 0.4,
                         .rate = random_.Uniform(0.4, 1),
                         .holder_bonus = 0.02};
  if (local_) return auction;
  const bool large = pass_phase_ == PassPhase::kLarge;
  auction.sweeps = Shortened(std::min(kMaxSweeps, kFirstSweeps << std::min(pass_, 10))) / (large ? 1 : 2);
  auction.first_penalty = 0.005;
  auction.holder_bonus = large ? 0.001 : 0.003;
  return auction;
}

void Search::EndAuction() {
  stage_ = Stage::kChoosing;
  if (!local_) {
    for (const AgentIndex agent : region_.agents()) covered_[agent] = phases_;
    if (merger_.gained()) passes_without_gain_ = 0;
    return;
  }
  for (const AgentIndex agent : region_.agents()) focus_.erase(agent);
  if (merger_.gained() && ++auctions_ < kMaxAuctions) {
    OpenAuction(seed_, options_.region, true);
  } else if (std::exchange(widen_, false)) {
    auctions_ = kMaxAuctions;
    OpenAuction(seed_, kWidening * options_.region, true);
  }
}

}  // namespace muster::capacity
