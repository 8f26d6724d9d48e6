// Large-neighbourhood search, which is what `auto` does with spare time. It alternates two kinds of work:
// - pricing: a run of the subgradient method on some tasks' multipliers (subgradient_method.h);
// - an auction among the agents of one region (region.h, region_auction.h), whose gains are kept (transfer_merger.h).
//
// Around a change it prices the changed tasks, and runs small auctions around each affected agent for as long as they
// gain, up to three. Every fourth such agent also gets one wide auction.
//
// When most of the problem is new it makes passes instead. A pass prices all tasks, covers all agents with large
// regions, and then covers them with small ones. Each pass allows its auctions more sweeps than the last, up to a
// limit, and the passes end when several in a row find nothing. A review is a single pass, for gains that local
// auctions have missed.
//
// Changes are served between one auction and the next. When they come faster than that, pricing and auctions take
// turns. Not thread-safe.
#pragma once

#include <cstdint>
#include <utility>

#include "solvers/capacity/auto/region.h"
#include "solvers/capacity/auto/region_auction.h"
#include "solvers/capacity/auto/subgradient_method.h"
#include "solvers/capacity/auto/transfer_merger.h"

namespace muster::capacity {

// The solver's parameters of the same names; see docs/solvers/capacity.md.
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

  // Call after the Lagrangian bound has read the task.
  void AfterRead(TaskIndex task, bool needs_pricing);
  // Asks for auctions around the agent.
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
  // Returns the work done. The working allocation must have read every change, and the repair must be idle.
  uint64_t Step();

 private:
  enum class Stage { kChoosing, kPricing, kGrowing, kBidding, kMerging };
  // The parts of a pass: listing the tasks to price, auctions in large regions, and auctions in small ones.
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
  uint64_t auction_credit_ = 0;  // The work that auctions may do before the next pricing.
  AgentIndex seed_;
  bool local_ = false;  // Whether the current auction is around a change, and not part of a pass.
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
  IndexMap<AgentIndex, uint64_t> covered_;  // The last value of phases_ at which the agent was in a region.
  uint64_t phases_ = 0;
};

}  // namespace muster::capacity
