// What every solver of the growth model has to respect in the standing allocation.
#pragma once

#include <algorithm>
#include <optional>

#include "solvers/world/view.h"

namespace muster::growth {

// Whether the agent waits at its task for the caller's report, and cannot be moved.
inline bool IsHeld(const WorldView& world, AgentIndex agent) {
  const TaskIndex task = world.allocation().current(agent);
  return task && world.OutlookOf(task).awaits_report;
}

// The seconds until an agent that is at `position` could work on the task; kNever if it cannot get there.
inline Seconds Wait(const WorldView& world, AgentIndex agent, const std::optional<Location>& position, TaskIndex task) {
  if (world.allocation().current(agent) != task) return world.problem().Trip(agent, position, task);
  return std::max<Seconds>(0, world.allocation().stays(agent)[0].start - world.now());
}

}  // namespace muster::growth
