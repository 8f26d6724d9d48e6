// An augmented Lagrangian heuristic, run as an auction: reallocates among a region's agents the tasks that they hold
// and the tasks that nobody holds.
//
// It adds to the relaxation of lagrangian_bound.h a penalty for each violated assignment constraint, and solves for one
// agent at a time. Each agent claims its best knapsack of tasks at the profits gain - ask price, where
//
//   ask price = u - penalty * margin   for a task that is wanted and that no other agent claims,
//   ask price = u + penalty * margin   for any other,
//
// with u and margin as in multiplier.h. An ungrouped task is always wanted, and its ask price is at least 0. After each
// sweep over the agents, the groups choose which of their tasks are wanted, the multipliers take a subgradient step,
// and the penalty grows. The sweeps end when no constraint is violated, or at their limit. A task that several agents
// still claim then goes to the greatest gain, incomplete groups are dropped, and agents fill their spare room.
//
// It works on a copy, so the problem may change between steps, and the result is only a suggestion for TransferMerger.
// Cost of a step: one knapsack or a few groups. Not thread-safe.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "solvers/capacity/auto/lagrangian_bound.h"

namespace muster::capacity {

// The penalties and the bonus are shares of a task's margin. The penalty grows geometrically over the sweeps.
struct AuctionOptions {
  int sweeps = 0;
  double first_penalty = 0;
  double last_penalty = 0;
  double rate = 0;          // The subgradient step is rate * penalty.
  double holder_bonus = 0;  // Added to the gain of a task's present holder, so that ties move nothing.
};

// A task that the auction would move.
struct Transfer {
  TaskIndex task;
  AgentIndex from;
  AgentIndex to;
};

class RegionAuction {
 public:
  RegionAuction(const WorkingAllocation& working, const LagrangianBound& lagrangian)
      : working_(working), lagrangian_(lagrangian) {}

  // The region must stay as it is until idle().
  void Start(const IndexSet<AgentIndex>& region, const AuctionOptions& options);

  bool idle() const { return phase_ == Phase::kIdle; }
  // Returns the work.
  uint64_t Step();

  // The result, once idle.
  std::span<const Transfer> transfers() const { return transfers_; }

 private:
  enum class Phase { kIdle, kLoading, kPricing, kBidding, kAwarding, kEnforcingGroups, kFilling, kReporting };
  static constexpr uint32_t kNobody = -1;
  static constexpr size_t kFewViolations = 16;
  static constexpr int kPatience = 3;

  // A task in the auction.
  struct Item {
    Multiplier multiplier;
    TaskIndex task;
    AgentIndex standing;
    int claims = 0;
    bool wanted = true;
    uint32_t winner = kNobody;  // An index in bidders_.
    double winning_gain = 0;
  };
  struct Bid {
    double gain = 0;
    double load = 0;
    uint32_t item = 0;
  };
  // A group, or a task in none.
  struct Block {
    uint32_t first = 0;  // Its tasks are items_[first, end).
    uint32_t end = 0;
    uint32_t needed = 1;
    double outside_gain = 0;  // The gain of its tasks that are held outside the region.
  };
  struct Bidder {
    AgentIndex agent;
    double capacity = 0;
    uint32_t first = 0;  // Its bids are bids_[first, end), and its claims claims_[first, first + claimed).
    uint32_t end = 0;
    uint32_t claimed = 0;
  };

  void Enter(Phase phase);
  // One step of a phase that calls `each` for 0 to count - 1, after which the phase `then` begins.
  uint64_t Advance(size_t count, uint64_t (RegionAuction::*each)(uint32_t), Phase then);
  std::span<const uint32_t> Claims(const Bidder& bidder) const {
    return {claims_.data() + bidder.first, bidder.claimed};
  }
  bool IsOutside(TaskIndex task) const;
  uint32_t ItemOf(TaskIndex task);
  void AddItem(TaskIndex task);
  void UpdateAskPrice(uint32_t item);
  void Claim(const Bidder& bidder, int change);
  void ChooseWantedTasks(const Block& block);
  void EndPricing();

  uint64_t Load(uint32_t number);
  uint64_t UpdateMultipliers(uint32_t number);
  uint64_t Rebid(uint32_t number);
  uint64_t Award(uint32_t number);
  uint64_t EnforceGroup(uint32_t number);
  uint64_t Fill(uint32_t number);
  uint64_t Report(uint32_t number);

  const WorkingAllocation& working_;
  const LagrangianBound& lagrangian_;
  const IndexSet<AgentIndex>* region_ = nullptr;
  AuctionOptions options_;
  std::vector<Item> items_;
  std::vector<double> ask_prices_;  // By item: what one more claimant would pay.
  std::vector<Block> blocks_;
  std::vector<Bidder> bidders_;
  std::vector<Bid> bids_;
  std::vector<uint32_t> claims_;           // Indices in bids_.
  IndexMap<TaskIndex, uint32_t> item_of_;  // Valid only if that item names the task.
  std::vector<Transfer> transfers_;

  Phase phase_ = Phase::kIdle;
  uint32_t next_ = 0;
  int sweep_ = 0;
  double penalty_ = 0;
  double penalty_growth_ = 0;
  size_t violations_ = 0;  // The items of this sweep with more or fewer claims than are wanted.
  // Scratch.
  Knapsack knapsack_;
  std::vector<std::pair<double, uint32_t>> members_;
};

}  // namespace muster::capacity
