// Applies to the working allocation those parts of an auction's result that raise the objective.
//
// Two transfers are connected if they share an agent or a group. The connected components are independent, so each is
// tried by itself against the problem as it is now, and kept or undone as a whole. Before a component is kept, tasks
// return to their former holders, singly or in swapped pairs, wherever that loses nothing: fewer agents are then
// reassigned for the same gain.
//
// Cost: Start sorts the transfers, and a step tries one component. Not thread-safe.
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
  // Whether some component has been kept since Start.
  bool gained() const { return gained_; }

 private:
  // Union-find over the transfers.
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
