// What `auto` does with spare time: it prices tasks, and holds markets in regions.
//
// Around a change, it prices the tasks there and holds small markets while they gain, and now and then a wide one. When
// much of the problem is new, it makes passes instead: each prices all tasks and covers all agents with markets, large
// and then small, for longer than the pass before, until the passes find nothing. A review is one such pass, for what
// small markets have missed. Changes are served between one market and the next. When they come faster than that,
// pricing and markets take turns. Not thread-safe.
#pragma once

#include <cstdint>
#include <utility>

#include "solvers/capacity/auto/region.h"
#include "solvers/capacity/auto/region_auction.h"
#include "solvers/capacity/auto/subgradient_method.h"
#include "solvers/capacity/auto/transfer_merger.h"

namespace muster::capacity {

struct SearchOptions {
  size_t region = 0;
  int sweeps = 0;
  int patience = 0;
  uint64_t work = 0;
};

class Search {
 public:
  Search(WorkingAllocation& working, LagrangianBound& lagrangian, EjectionChainRepair& repair,
         const SearchOptions& options, uint64_t seed);

  // The ledger has read the task.
  void AfterRead(TaskIndex task, bool needs_pricing);
  void Focus(AgentIndex agent) { focus_.insert(agent); }
  void StartPasses();
  // Whether enough has changed since the last pass to pay for a review. At twice the urgency, half as much is enough.
  bool MayReview(double urgency) const;
  void StartReview();
  // Whether there has been a pass since the last call.
  bool TakePassed() { return std::exchange(passed_, false); }
  // Gives up all that is planned.
  void Stop();

  bool idle() const { return stage_ == Stage::kChoosing && !passing_ && unpriced_.empty() && focus_.empty(); }
  // For a plan that has read every change, and an idle mender. Returns the work.
  uint64_t Step();

 private:
  enum class Stage { kChoosing, kPricing, kGrowing, kBidding, kMerging };
  // The parts of a pass.
  enum class PassPhase { kListing, kLarge, kSmall };

  uint64_t Advance();
  uint64_t Choose();
  uint64_t ContinuePass();
  void EndPassPhase();
  void OpenAuction(AgentIndex seed, size_t size, bool local);
  void EndAuction();
  // A small problem needs fewer sweeps.
  int Shortened(int sweeps) const;
  AuctionOptions ChooseAuctionOptions();

  const Problem& problem_;
  const SearchOptions options_;
  Random random_;
  SubgradientMethod subgradient_;
  Region region_;
  RegionAuction auction_;
  TransferMerger merger_;
  Stage stage_ = Stage::kChoosing;

  // Around changes.
  IndexSet<TaskIndex> unpriced_;
  IndexSet<AgentIndex> focus_;
  uint64_t auction_credit_ = 0;  // The work that markets get before the next pricing, if they want it.
  AgentIndex seed_;
  bool local_ = false;  // Of the market in hand.
  int auctions_ = 0;    // Around seed_.
  bool widen_ = false;
  uint64_t seeds_ = 0;
  uint64_t seeds_at_pass_ = 0;

  // Passes.
  bool passing_ = false;
  bool passed_ = false;
  int pass_ = 0;
  int passes_without_gain_ = 0;
  uint64_t work_ = 0;
  PassPhase pass_phase_ = PassPhase::kListing;
  size_t next_slot_ = 0;
  IndexMap<AgentIndex, uint64_t> covered_;  // The last leg in which it was in a region.
  uint64_t phases_ = 0;
};

}  // namespace muster::capacity
