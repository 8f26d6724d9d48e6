#pragma once

#include <span>
#include <vector>

#include "solvers/base/index.h"
#include "solvers/problem/visit.h"

namespace muster {

// A solver's answer: the whole new route of some agents. The others keep theirs. The last word on an agent counts. In
// the timed models the rules work out the times; in the others a route is a set of tasks, in no order.
class Proposal {
 public:
  void AssignRoute(AgentIndex agent, std::span<const Visit> route) {
    agents_.insert(agent);
    routes_[agent].assign(route.begin(), route.end());
  }
  // A route of work at each of the tasks.
  void Assign(AgentIndex agent, std::span<const TaskIndex> tasks) {
    agents_.insert(agent);
    std::vector<Visit>& route = routes_[agent];
    route.clear();
    for (const TaskIndex task : tasks) route.push_back({task});
  }
  // With no task, the agent goes idle.
  void Assign(AgentIndex agent, TaskIndex task) { Assign(agent, std::span<const TaskIndex>(&task, task ? 1 : 0)); }

  const IndexSet<AgentIndex>& agents() const { return agents_; }
  // These are for an agent of agents().
  std::span<const Visit> route(AgentIndex agent) const { return routes_[agent]; }
  // The task of the first visit, or none.
  TaskIndex first_task(AgentIndex agent) const { return routes_[agent].empty() ? TaskIndex() : routes_[agent][0].task; }
  // The tasks at which it works. Valid until the agent is assigned again.
  std::span<const TaskIndex> tasks(AgentIndex agent) const {
    std::vector<TaskIndex>& tasks = tasks_[agent];
    tasks.clear();
    for (const Visit& visit : routes_[agent]) {
      if (visit.IsWork()) tasks.push_back(visit.task);
    }
    return tasks;
  }
  bool empty() const { return agents_.empty(); }
  void clear() { agents_.clear(); }

 private:
  IndexSet<AgentIndex> agents_;
  IndexMap<AgentIndex, std::vector<Visit>> routes_;
  mutable IndexMap<AgentIndex, std::vector<TaskIndex>> tasks_;  // What tasks() has given out.
};

}  // namespace muster
