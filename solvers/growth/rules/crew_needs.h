// Which agents a growing task has a use for, given the crew that it has.
//
// An agent is of use if it can work there before the second in which the crew finishes. Work in that last second
// changes neither the growth nor the end, so of those who come only for it, the task needs just enough to finish.
//
// Cost: one forecast for each task that is asked about, and log n more if n agents come for its last second.
#pragma once

#include <optional>
#include <vector>

#include "solvers/growth/forecast.h"
#include "solvers/world/rules.h"

namespace muster::growth {

class CrewNeeds {
 public:
  explicit CrewNeeds(const State& state) : state_(state) {}

  // Needed whenever a task, a crew or the clock has changed.
  void Forget() { known_.clear(); }

  // False too if the agent, which is at `position`, cannot serve the task. Pinned agents and those at work are of use.
  bool HasUseFor(TaskIndex task, AgentIndex agent, const std::optional<Location>& position);

 private:
  void Assess(TaskIndex task);
  // When the first `count` of `crew_` would finish the task; kNever if they would not.
  Seconds Finish(TaskIndex task, size_t count);

  const State& state_;
  IndexSet<TaskIndex> known_;
  IndexMap<TaskIndex, Seconds> finishes_;
  IndexMap<AgentIndex, uint8_t> is_needed_;  // At its task, if that is known.
  // Scratch.
  std::vector<AgentIndex> crew_;
  std::vector<Shift> shifts_;
};

}  // namespace muster::growth
