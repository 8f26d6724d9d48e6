#pragma once

#include <bit>
#include <cstdint>
#include <optional>

#include "solvers/world/explain/explanation.h"

namespace muster {

// A set of reasons.
using Obstacles = uint32_t;

constexpr Obstacles Only(Reason reason) { return 1U << static_cast<unsigned>(reason); }

// The obstacles that the allocation causes, and not the problem.
inline constexpr Obstacles kPassing = Only(Reason::kBusy) | Only(Reason::kServed);

// The most lasting.
constexpr Reason FirstOf(Obstacles obstacles) {
  return static_cast<Reason>(std::countr_zero((obstacles & ~kPassing) != 0 ? obstacles & ~kPassing : obstacles));
}

// A Pairing by index, cheap enough to make for every agent or task.
struct Verdict {
  AgentIndex agent;
  TaskIndex task;
  bool is_assigned = false;
  Obstacles obstacles = 0;
  std::optional<Seconds> arrival;
  Seconds late_by = 0;
  std::optional<double> value;
  std::optional<double> cost;

  void Note(Reason reason, bool applies) { obstacles |= applies ? Only(reason) : 0; }
  // The obstacles that another allocation would have too.
  Obstacles lasting() const { return obstacles & ~kPassing; }
};

// Of the pair alone: whether the task has another agent, or needs more, is not its concern.
Verdict Judge(const WorldView& world, AgentIndex agent, TaskIndex task);

// The agent's other tasks.
std::vector<std::string> OtherTasks(const WorldView& world, AgentIndex agent, TaskIndex task);

Pairing Named(const WorldView& world, const Verdict& verdict);

}  // namespace muster
