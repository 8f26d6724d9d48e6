// A problem as solvers see it: released tasks only, addressed by index.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "solvers/model/config.h"
#include "solvers/model/footprint.h"
#include "solvers/model/index.h"
#include "solvers/model/roster.h"
#include "solvers/model/specs.h"

namespace muster {

// In the timed models, `location` is where the agent was at `located_at`; World::Position gives where it is.
struct Agent : AgentSpec {
  uint64_t key = 0;     // A hash of the id, for ties and draws that must not depend on the order of the input.
  uint64_t serial = 0;  // Rises in the order in which items were added or released.
  Seconds located_at = 0;
  std::vector<TaskIndex> candidacies;  // The tasks that have an edge to it, in no order.
};

// A candidate of a task.
struct Edge {
  AgentIndex agent;
  uint32_t covers = 0;  // Of a derived candidate: bit i is set if it has the i-th skill that has a count.
  double value = 0;
  double load = 1;

  bool operator==(const Edge&) const = default;
};

// What time has done to a task.
struct TaskProgress {
  Seconds visible_since = 0;
  Seconds measured_at = 0;
  std::optional<Seconds> first_arrival;
  // Of a growth that is fitted, since the last report and before it: see timed/growth_fit.h.
  double exposure = 0;
  double earlier_exposure = 0;
};

// `edges` stands in for `candidates`, which is empty. In the timed models, `workload` is what was left at
// `measured_at`; World::Remaining gives what is left.
struct Task : TaskSpec, TaskProgress {
  uint64_t key = 0;
  uint64_t serial = 0;
  std::vector<Edge> edges;  // Bit i of a table's mask is edges[i].
  GroupIndex group;
  Footprint footprint;  // Its part of the problem's.
};

struct Group {
  std::string id;
  uint64_t key = 0;
  uint64_t serial = 0;
  std::vector<TaskIndex> tasks;
  uint32_t count = 0;  // As given: 0 is all.

  // How many tasks are served when any is. More than there are, once too many have been removed.
  size_t Needed() const { return count == 0 ? tasks.size() : count; }
};

struct Problem {
  Config config;
  Seconds now = 0;
  Roster<AgentIndex, Agent> agents;
  Roster<TaskIndex, Task> tasks;
  Roster<GroupIndex, Group> groups;
  Footprint footprint;

  // The seconds that an agent needs from a place to a task; kNever if it cannot get there.
  Seconds Trip(AgentIndex agent, const std::optional<Location>& from, TaskIndex task) const {
    return TripSeconds(config.metric, from, tasks[task].location, agents[agent].speed);
  }

  // Whether only the caller's report ends the task.
  bool EndsByReport(TaskIndex task) const {
    return tasks[task].completion.value_or(config.completion) == Completion::kReported;
  }
};

}  // namespace muster
