// Containers addressed by the nodes of a factor graph. Not thread-safe.
#pragma once

#include <deque>

#include "solvers/network/meter.h"

namespace muster::bounded {

inline constexpr Node kNobody;

// A value for each agent and each task. Writing a new node invalidates references.
template <typename Value>
class NodeMap {
 public:
  Value& operator[](Node node) { return node.task() ? tasks_[node.task()] : agents_[node.agent()]; }
  const Value& operator[](Node node) const { return node.task() ? tasks_[node.task()] : agents_[node.agent()]; }

 private:
  IndexMap<AgentIndex, Value> agents_;
  IndexMap<TaskIndex, Value> tasks_;
};

// Nodes that wait for a turn, each at most once, oldest first.
class NodeQueue {
 public:
  bool empty() const { return waiting_.empty(); }
  size_t size() const { return waiting_.size(); }

  void Push(Node node) {
    if (waiting_.insert(node)) order_.push_back(node);
  }
  void Erase(Node node) {
    waiting_.erase(node);
    while (!order_.empty() && !waiting_.contains(order_.front())) order_.pop_front();
  }
  Node Pop() {
    const Node node = order_.front();
    Erase(node);
    return node;
  }

 private:
  IndexSet<Node> waiting_;
  std::deque<Node> order_;  // Its front is waiting; later entries may have been erased.
};

}  // namespace muster::bounded
