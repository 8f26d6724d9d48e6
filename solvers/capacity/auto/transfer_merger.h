// Takes into the plan those parts of a market's suggestion that gain.
//
// Transfers that share no agent and no group are independent, so each connected part is tried by itself, against the
// problem as it is now. Before the verdict, tasks go back to their holders, alone or in pairs, wherever that loses
// nothing. Cost of a step: the transfers, or one part of them. Not thread-safe.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "solvers/capacity/auto/ejection_chain_repair.h"
#include "solvers/capacity/auto/region_auction.h"

namespace muster::capacity {

class TransferMerger {
 public:
  TransferMerger(WorkingAllocation& working, EjectionChainRepair& repair)
      : working_(working), problem_(working.problem()), repair_(repair) {}

  // The transfers must stay as they are until idle(). Both return the work.
  uint64_t Start(std::span<const Transfer> transfers);
  uint64_t Step();

  bool idle() const { return order_.empty(); }
  // Whether some part has been kept since the start.
  bool gained() const { return gained_; }

 private:
  uint32_t Root(uint32_t transfer);
  void Apply(const Transfer& transfer);
  void RevertIfNoLoss(TaskIndex task);

  WorkingAllocation& working_;
  const Problem& problem_;
  EjectionChainRepair& repair_;
  std::span<const Transfer> transfers_;
  std::vector<std::pair<uint32_t, uint32_t>> order_;  // Root and transfer, sorted.
  bool gained_ = false;
  // Scratch.
  std::vector<uint32_t> parents_;
  IndexSet<Node> seen_;
  IndexMap<Node, uint32_t> first_transfers_;
};

}  // namespace muster::capacity
