#pragma once

#include <algorithm>
#include <compare>
#include <cstdint>
#include <utility>

#include "solvers/base/index.h"

namespace muster {

// The address of a solver's node: one for each agent, task and group, and one centre.
class Node {
 public:
  constexpr Node() = default;  // The centre.
  // NOLINTBEGIN(google-explicit-constructor): an index is the address of its node.
  constexpr Node(AgentIndex agent) : Node(agent.slot(), kAgent) {}
  constexpr Node(TaskIndex task) : Node(task.slot(), kTask) {}
  constexpr Node(GroupIndex group) : Node(group.slot(), kGroup) {}
  // NOLINTEND(google-explicit-constructor)

  // Each is none for a node of another kind.
  constexpr AgentIndex agent() const { return As<AgentIndex>(kAgent); }
  constexpr TaskIndex task() const { return As<TaskIndex>(kTask); }
  constexpr GroupIndex group() const { return As<GroupIndex>(kGroup); }

  // Makes a node a key of IndexMap and IndexSet.
  constexpr size_t slot() const { return code_; }
  constexpr auto operator<=>(const Node&) const = default;  // NOLINT(modernize-use-nullptr)

  template <typename Hasher>
  friend Hasher AbslHashValue(Hasher hasher, Node node) {
    return Hasher::combine(std::move(hasher), node.code_);
  }

 private:
  enum Kind { kCentre, kAgent, kTask, kGroup };

  constexpr Node(size_t slot, Kind kind) : code_(static_cast<uint32_t>(slot << 2 | kind)) {}
  template <typename Key>
  constexpr Key As(Kind kind) const {
    return (code_ & 3) == kind ? Key(code_ >> 2) : Key();
  }

  uint32_t code_ = 0;
};

struct Traffic {
  uint64_t messages = 0;
  uint64_t bytes = 0;
  uint64_t nccc = 0;
  uint64_t checks = 0;  // All checks, concurrent or not.

  Traffic operator-(const Traffic& earlier) const {
    return {messages - earlier.messages, bytes - earlier.bytes, nccc - earlier.nccc, checks - earlier.checks};
  }
  bool operator==(const Traffic&) const = default;
};

// Counts messages, bytes and non-concurrent constraint checks (Meisels et al. 2002).
//
// Each node has a logical clock that its own checks advance. A message carries its sender's clock, and the receiver
// takes the greater. The NCCC count is the greatest clock. Not thread-safe.
class Meter {
 public:
  Meter() = default;
  explicit Meter(const Traffic& so_far) : traffic_(so_far), floor_(so_far.nccc) {}

  const Traffic& traffic() const { return traffic_; }

  // What follows comes after all that came before, as the answer to a new change does.
  void Synchronise() { floor_ = traffic_.nccc; }

  void Check(Node node, uint64_t count = 1) {
    uint64_t& clock = clocks_[node];
    clock = std::max(clock, floor_) + count;
    traffic_.nccc = std::max(traffic_.nccc, clock);
    traffic_.checks += count;
  }

  // Counts one message, and returns the stamp that it carries.
  uint64_t Send(Node from, size_t bytes) {
    ++traffic_.messages;
    traffic_.bytes += bytes;
    return std::as_const(clocks_)[from];
  }
  void Receive(Node to, uint64_t stamp) { clocks_[to] = std::max(clocks_[to], stamp); }

 private:
  Traffic traffic_;
  uint64_t floor_ = 0;
  IndexMap<Node, uint64_t> clocks_;
};

}  // namespace muster
