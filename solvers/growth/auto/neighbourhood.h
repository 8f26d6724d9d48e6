// The part of a plan that a repair or a search looks at: some tasks around one, and the agents that could serve them.
// Its size follows the teams in it, and not the problem. Not thread-safe.
#pragma once

#include <vector>

#include "solvers/growth/auto/places.h"
#include "solvers/growth/auto/plan.h"
#include "solvers/travel/reach_index.h"

namespace muster::growth {

class Neighbourhood {
 public:
  Neighbourhood(const WorldView& world, Plan& plan, uint64_t seed);

  // The tasks that the fleet can contain, and the agents that can be moved. The caller keeps them current.
  Places<TaskIndex>& task_places() { return task_places_; }
  ReachIndex& agent_places() { return agent_places_; }
  Random& random() { return random_; }

  // Takes the task and so many of its neighbours, their teams, and the other agents that can come soonest: enough, if
  // there are that many, to outwork the task several times over. Of those beyond, it takes the ones that have time to
  // help.
  void Gather(TaskIndex centre, size_t neighbours);
  // Takes the tasks nearest to an agent among those that it can serve, and no agents.
  void GatherTasks(AgentIndex centre, size_t count);
  // The distance between two tasks; 0 if one has no location.
  double Apart(TaskIndex a, TaskIndex b) const;
  const IndexSet<TaskIndex>& tasks() const { return tasks_; }
  const IndexSet<AgentIndex>& agents() const { return agents_; }

  // The agents that could get to the task if it had this rank, the soonest first. The task must have no team.
  struct Helper {
    double arrival = 0;
    AgentIndex agent;
  };
  const std::vector<Helper>& Helpers(TaskIndex task, double rank);

 private:
  // Adds to `found` the `count` soonest agents that it lacks. Says whether there were that many.
  bool GatherAgents(TaskIndex centre, size_t count, IndexSet<AgentIndex>& found);
  void GatherSpareAgents(TaskIndex centre);

  const WorldView& world_;
  Plan& plan_;
  Random random_;
  Places<TaskIndex> task_places_;
  ReachIndex agent_places_;
  IndexSet<TaskIndex> tasks_;
  IndexSet<AgentIndex> agents_;
  std::vector<Helper> helpers_;
  IndexSet<AgentIndex> asked_;  // Scratch.
};

}  // namespace muster::growth
