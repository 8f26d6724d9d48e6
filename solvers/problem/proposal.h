#pragma once

#include <span>
#include <vector>

#include "solvers/base/index.h"

namespace muster {

// A solver's answer: the whole new list of tasks for some agents. The others keep theirs. The last word on an agent
// counts. In the timed models the list is the agent's route, and the model works out the times.
class Proposal {
 public:
  void Assign(AgentIndex agent, std::span<const TaskIndex> tasks) {
    agents_.insert(agent);
    tasks_[agent].assign(tasks.begin(), tasks.end());
  }
  // With no task, the agent goes idle.
  void Assign(AgentIndex agent, TaskIndex task) { Assign(agent, std::span<const TaskIndex>(&task, task ? 1 : 0)); }

  const IndexSet<AgentIndex>& agents() const { return agents_; }
  // For an agent of agents().
  std::span<const TaskIndex> tasks(AgentIndex agent) const { return tasks_[agent]; }
  bool empty() const { return agents_.empty(); }
  void clear() { agents_.clear(); }

 private:
  IndexSet<AgentIndex> agents_;
  IndexMap<AgentIndex, std::vector<TaskIndex>> tasks_;
};

}  // namespace muster
