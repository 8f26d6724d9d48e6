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

// What an agent does on a visit. The default, work for a task's first need, is all that the papers' models know.
struct VisitRole {
  VisitKind kind = VisitKind::kWork;
  // Which of the task's needs the agent fills.
  uint16_t number = 0;
  // Of a drop-off: which of its locations it is at.
  uint16_t location = 0;

  auto operator<=>(const VisitRole&) const = default;  // NOLINT(modernize-use-nullptr)
};

struct Visit {
  TaskIndex task;
  VisitRole role;

  // An agent makes at most one visit of this kind to a task.
  bool IsWork() const { return role.kind == VisitKind::kWork; }
  bool operator==(const Visit&) const = default;
};

}  // namespace muster
