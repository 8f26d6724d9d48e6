#pragma once

#include "solvers/travel/geometry.h"

namespace muster {

// What shared code may know of a model. Each model's folder fills one in; nothing else asks which model it serves.
struct ModelTraits {
  // Agents travel and work as the clock runs, and stays have times.
  bool is_timed = false;
  // An agent has a list of tasks that it serves one after another.
  bool has_routes = false;
  // Its stays follow a schedule: it may wait for one to start, take breaks, have several pins, and keep work that it
  // has begun past the end of its duty.
  bool has_schedules = false;
  // An agent serves several tasks at once, within its capacity, so a pin takes up only a part of it.
  bool has_capacities = false;
  // A task has at most one agent.
  bool has_single_agent_tasks = false;
  // Solvers see values weighted by tier. Otherwise the rules keep each agent for a tier.
  bool weighs_tiers = true;
  // Time passes second by second, and a task may never end.
  bool is_open_ended = false;
  // The shortest stay at a task that is of any use.
  Seconds least_stay = 0;

  bool TakesSeveralPins() const { return has_capacities || has_schedules; }
};

}  // namespace muster
