#include "solvers/capacity/auto/adopter.h"

#include <algorithm>

#include "solvers/problem/candidates.h"

namespace muster::capacity {

uint32_t Adopter::Root(uint32_t transfer) {
  while (parents_[transfer] != transfer) transfer = parents_[transfer] = parents_[parents_[transfer]];
  return transfer;
}

uint64_t Adopter::Start(std::span<const Transfer> transfers) {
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
    join(plan_.group(transfers[number].task));
  }
  order_.clear();
  for (uint32_t number = 0; number < transfers.size(); ++number) order_.emplace_back(Root(number), number);
  std::sort(order_.begin(), order_.end());
  return 1 + 2 * transfers.size();
}

uint64_t Adopter::Step() {
  for (const uint32_t root = order_.back().first; !order_.empty() && order_.back().first == root; order_.pop_back()) {
    Make(transfers_[order_.back().second]);
  }
  // A group that the market gave up may have tasks outside its region.
  for (size_t i = 0; i < plan_.trial().size(); ++i) {  // NOLINT(modernize-loop-convert): it grows.
    const GroupIndex group = plan_.group(plan_.trial()[i].task);
    if (group && plan_.served(group) < problem_.groups[group].Needed()) plan_.Drop(group);
  }
  const uint64_t work = 1 + 6 * plan_.trial().size();
  if (plan_.TrialPays()) {
    for (const Plan::Move& move : plan_.trial()) TakeBack(move.task);
  }
  if (!plan_.TrialPays()) {
    plan_.Undo();
    return work;
  }
  for (const auto& [task, from] : plan_.trial()) {
    if (from.agent && !plan_.of(task).agent) mender_.Add(task);
  }
  plan_.Keep();
  gained_ = true;
  return work;
}

void Adopter::Make(const Transfer& transfer) {
  if (!problem_.tasks.contains(transfer.task)) return;
  const Task& task = problem_.tasks[transfer.task];
  const bool is_candidate = FindEdge(task, transfer.to) != nullptr;
  plan_.Give(transfer.task, is_candidate ? Holding::Of(task, transfer.to) : Holding());
}

void Adopter::TakeBack(TaskIndex task) {
  const Holding from = plan_.origin(task);
  const Holding to = plan_.of(task);
  if (!from.agent || from.agent == to.agent || (!to.agent && plan_.group(task))) return;
  if (from.gain >= to.gain && plan_.Fits(from.agent, from.load)) return plan_.Give(task, from);
  for (const TaskIndex other : plan_.tasks(from.agent)) {
    const Holding back = plan_.origin(other);
    const Holding& now = plan_.of(other);
    if (back.agent != to.agent || (!to.agent && plan_.group(other))) continue;
    if (from.gain + back.gain < to.gain + now.gain || !plan_.Fits(from.agent, from.load - now.load)) continue;
    if (to.agent && !plan_.Fits(to.agent, back.load - to.load)) continue;
    plan_.Give(task, from);
    return plan_.Give(other, back);
  }
}

}  // namespace muster::capacity
