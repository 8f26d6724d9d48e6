// The element of a route.
#pragma once

#include <compare>
#include <cstdint>

#include "solvers/base/index.h"

namespace muster {

enum class VisitKind : uint8_t {
  kWork,     // At a task.
  kDropOff,  // Where what was picked up at the task is left.
  kBreak,    // The agent's own. It has no task.
};

// What an agent does on a visit. The default, work at a task's first place, is all that the papers' models know.
struct VisitRole {
  VisitKind kind = VisitKind::kWork;
  // Which of the task's places the agent fills, where the task needs several agents; or which of its breaks it takes.
  uint16_t number = 0;

  auto operator<=>(const VisitRole&) const = default;  // NOLINT(modernize-use-nullptr)
};

struct Visit {
  TaskIndex task;
  VisitRole role;

  // An agent is in a task's crew through its one visit of this kind.
  bool IsWork() const { return role.kind == VisitKind::kWork; }
  bool operator==(const Visit&) const = default;
};

}  // namespace muster
