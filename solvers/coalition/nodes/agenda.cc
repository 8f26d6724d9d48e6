#include "solvers/coalition/nodes/agenda.h"

#include <utility>

#include "solvers/base/assert.h"

namespace muster::nodes {

std::vector<ParameterSpec> Limits::Specs(int default_turns) {
  return {{"rounds", static_cast<double>(default_turns), 1, 1e6, true, "The most turns that a node takes in a repair"},
          {"reach", 1000, 0, 1e12, true, "How many links a repair may spread to, besides 8 for each that it touches"}};
}

Limits Limits::From(const Parameters& parameters) {
  return {.turns = static_cast<uint32_t>(parameters.at("rounds")),
          .reach = static_cast<int64_t>(parameters.at("reach"))};
}

void Agenda::Close() {
  MUSTER_ASSERT(empty());
  ++repair_;
  room_ = limits_.reach;
}

void Agenda::Require(Node node) {
  constexpr int64_t kSpread = 8;
  if (std::exchange(entries_[node].repair, repair_) != repair_) {
    room_ += kSpread * static_cast<int64_t>(links_.degree(node));
  }
  Enqueue(node);
}

void Agenda::Wake(Node node) {
  if (entries_[node].repair != repair_) {
    if (room_ <= 0) return;
    room_ -= static_cast<int64_t>(links_.degree(node));
    entries_[node].repair = repair_;
  }
  if (turns(node) < limits_.turns) Enqueue(node);
}

void Agenda::Enqueue(Node node) {
  if (!std::exchange(entries_[node].waiting, true)) queue_.push_back(node);
}

Node Agenda::Take() {
  MUSTER_ASSERT(!empty());
  const Node node = queue_.front();
  queue_.pop_front();
  Entry& entry = entries_[node];
  entry.turns = turns(node) + 1;
  entry.notice = notice_;
  entry.waiting = false;
  return node;
}

}  // namespace muster::nodes
