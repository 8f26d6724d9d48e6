#include "solvers/capacity/auto/transfer_merger.h"

#include <algorithm>

#include "solvers/base/assert.h"
#include "solvers/problem/candidates.h"

namespace muster::capacity {

uint32_t TransferMerger::Root(uint32_t transfer) {
  while (parents_[transfer] != transfer) transfer = parents_[transfer] = parents_[parents_[transfer]];
  return transfer;
}

uint64_t TransferMerger::Start(std::span<const Transfer> transfers) {
  transfers_ = transfers;
  gained_ = false;
  parents_.clear();
  seen_.clear();
  for (uint32_t number = 0; number < transfers.size(); ++number) {
    parents_.push_back(number);
    const auto join = [&](auto key) {
      if (!key) return;
      if (seen_.insert(key)) first_transfers_[key] = number;
      const uint32_t root = Root(first_transfers_[key]);
      parents_[Root(number)] = root;
    };
    join(transfers[number].from);
    join(transfers[number].to);
    join(working_.group(transfers[number].task));
  }
  order_.clear();
  for (uint32_t number = 0; number < transfers.size(); ++number) order_.emplace_back(Root(number), number);
  std::sort(order_.begin(), order_.end());
  return 1 + 2 * transfers.size();
}

uint64_t TransferMerger::Step() {
  MUSTER_ASSERT(!idle() && working_.trial().empty());
  for (const uint32_t root = order_.back().first; !order_.empty() && order_.back().first == root; order_.pop_back()) {
    Apply(transfers_[order_.back().second]);
  }
  // A group that the auction gave up may still have tasks held outside the region. Those are dropped too.
  for (size_t i = 0; i < working_.trial().size(); ++i) {  // NOLINT(modernize-loop-convert): it grows.
    const GroupIndex group = working_.group(working_.trial()[i].task);
    if (group && working_.served(group) < problem_.groups[group].Needed()) working_.Drop(group);
  }
  const uint64_t work = 1 + 6 * working_.trial().size();
  if (working_.TrialImproves()) {
    for (const WorkingAllocation::Move& move : working_.trial()) RevertIfNoLoss(move.task);
  }
  if (!working_.TrialImproves()) {
    working_.Undo();
    return work;
  }
  for (const auto& [task, from] : working_.trial()) {
    if (from.agent && !working_.of(task).agent) repair_.Add(task);
  }
  working_.Keep();
  gained_ = true;
  return work;
}

void TransferMerger::Apply(const Transfer& transfer) {
  if (!problem_.tasks.contains(transfer.task)) return;
  const Task& task = problem_.tasks[transfer.task];
  const bool is_candidate = FindEdge(task, transfer.to) != nullptr;
  if (is_candidate) working_.CountChecks(1);
  working_.Give(transfer.task, is_candidate ? Holding::Of(task, transfer.to) : Holding());
}

void TransferMerger::RevertIfNoLoss(TaskIndex task) {
  const Holding from = working_.origin(task);
  const Holding to = working_.of(task);
  if (!from.agent || from.agent == to.agent || (!to.agent && working_.group(task))) return;
  working_.CountChecks(1);
  if (from.gain >= to.gain && working_.Fits(from.agent, from.load)) return working_.Give(task, from);
  for (const TaskIndex other : working_.tasks(from.agent)) {
    const Holding back = working_.origin(other);
    const Holding& now = working_.of(other);
    if (back.agent != to.agent || (!to.agent && working_.group(other))) continue;
    working_.CountChecks(1);
    if (from.gain + back.gain < to.gain + now.gain || !working_.Fits(from.agent, from.load - now.load)) continue;
    if (to.agent && !working_.Fits(to.agent, back.load - to.load)) continue;
    working_.Give(task, from);
    return working_.Give(other, back);
  }
}

}  // namespace muster::capacity
