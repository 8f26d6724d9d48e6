#include "solvers/capacity/la_dcop/waiting_lists.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "solvers/capacity/max_cap.h"

namespace muster::capacity {

void WaitingLists::Add(AgentIndex agent, Refusal refusal) {
  List& list = lists_[agent];
  if (list.refusals.size() > 2 * problem_.agents[agent].candidacies.size()) DropStale(list);
  refusal.version = holdings_.version(refusal.task);
  list.refusals.insert_or_assign(refusal.task, refusal);
  if (refusal.crowded) list.crowded.push_back(refusal.task);
}

void WaitingLists::OnRoomFreed(AgentIndex agent) {
  if (lists_[agent].refusals.empty()) return;
  lists_[agent].review_all = true;
  due_.Add(agent);
}

void WaitingLists::OnRetainsFewer(AgentIndex agent) {
  List& list = lists_[agent];
  if (list.crowded.empty()) return;
  std::ranges::sort(list.crowded);
  list.to_review.insert(list.to_review.end(), list.crowded.begin(),
                        std::unique(list.crowded.begin(), list.crowded.end()));
  list.crowded.clear();
  due_.Add(agent);
}

void WaitingLists::Invited(AgentIndex agent, TaskIndex task) {
  Remove(agent, task);
  lists_[agent].awaits_answer = true;
}

void WaitingLists::Answered(AgentIndex agent) {
  lists_[agent].awaits_answer = false;
  due_.Add(agent);
}

std::optional<std::pair<AgentIndex, Refusal>> WaitingLists::Next() {
  const AgentIndex agent = due_.Take();
  List& list = lists_[agent];
  if (list.awaits_answer) return std::nullopt;
  if (std::exchange(list.review_all, false)) QueueAll(agent, list);
  if (list.to_review.empty()) return std::nullopt;
  const auto found = list.refusals.find(list.to_review.back());
  list.to_review.pop_back();
  due_.Add(agent);
  if (found == list.refusals.end() || found->second.version != holdings_.version(found->first)) return std::nullopt;
  return std::pair(agent, found->second);
}

void WaitingLists::DropStale(List& list) const {
  absl::erase_if(list.refusals,
                 [this](const auto& entry) { return entry.second.version != holdings_.version(entry.first); });
}

void WaitingLists::QueueAll(AgentIndex agent, List& list) {
  DropStale(list);
  meter_.Check(agent, list.refusals.size());
  std::vector<std::tuple<long double, double, TaskIndex>> order;
  order.reserve(list.refusals.size());
  for (const auto& [task, refusal] : list.refusals) {
    const Holding own = Holding::Of(problem_.tasks[task], refusal.edge);
    order.emplace_back(Density(own.gain, own.load), own.gain, task);
  }
  std::sort(order.begin(), order.end());
  list.to_review.clear();
  for (const auto& [density, gain, task] : order) list.to_review.push_back(task);
}

}  // namespace muster::capacity
