// Allocates anew, among the agents of a region, the tasks that they hold and those that nobody does.
//
// It is the Ledger's relaxation with a penalty on imbalance (an augmented Lagrangian), solved an agent at a time. Each
// packs its best knapsack, paying a little less than the price for a task that is wanted and free, and a little more
// for any other. After each sweep the groups choose which tasks they want, and prices follow demand. The spread between
// the two prices widens until no task is out of balance. Disputes that outlast the sweeps go to the better gain.
//
// It works on a copy, so the problem may change between steps, and its result is only a suggestion. Cost of a step: one
// knapsack or a few groups. Not thread-safe.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "solvers/capacity/auto/lagrangian_bound.h"

namespace muster::capacity {

// Spreads and rates are shares of a task's margin.
struct AuctionOptions {
  int sweeps = 0;
  double first_penalty = 0;
  double last_penalty = 0;
  double rate = 0;          // Of the prices, as a multiple of the spread.
  double holder_bonus = 0;  // What a task's standing holder is given on top of its gain.
};

// A task that the market would move.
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

  struct Item {
    Multiplier multiplier;
    TaskIndex task;
    AgentIndex standing;
    int claims = 0;
    bool wanted = true;
    uint32_t winner = kNobody;  // A bidder.
    double winning_gain = 0;
  };
  struct Bid {
    double gain = 0;
    double load = 0;
    uint32_t item = 0;
  };
  // A group, or a task in none.
  struct Block {
    uint32_t first = 0;  // Of its lots.
    uint32_t end = 0;
    uint32_t needed = 1;
    double outside_gain = 0;  // The gain of its tasks that are held outside the region.
  };
  struct Bidder {
    AgentIndex agent;
    double capacity = 0;
    uint32_t first = 0;  // Of its bids, and of its places in claims_.
    uint32_t end = 0;
    uint32_t claimed = 0;
  };

  void Enter(Phase phase);
  // Runs a step of a phase that goes through `count` things.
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
  std::vector<double> ask_prices_;  // By lot: what one more claimant would pay.
  std::vector<Block> blocks_;
  std::vector<Bidder> bidders_;
  std::vector<Bid> bids_;
  std::vector<uint32_t> claims_;           // Bids.
  IndexMap<TaskIndex, uint32_t> item_of_;  // Valid where that lot names the task.
  std::vector<Transfer> transfers_;

  Phase phase_ = Phase::kIdle;
  uint32_t next_ = 0;
  int sweep_ = 0;
  double penalty_ = 0;
  double penalty_growth_ = 0;
  size_t violations_ = 0;  // Lots out of balance in this sweep.
  // Scratch.
  Knapsack knapsack_;
  std::vector<std::pair<double, uint32_t>> members_;
};

}  // namespace muster::capacity
