// Looks beyond the shortlists of repair and search, so that no task goes without an agent, or waits for a far slower
// one, because the right agent was not among those that are near it.
//
// A task is shown to every agent that could reach it in time, or sooner than its own. An agent is shown every unplanned
// task in its reach, and if it is idle the planned ones too. Cost: a pass over the fleet for a task, and over the tasks
// for an agent, in steps of a bounded size. Not thread-safe.
#pragma once

#include <vector>

#include "solvers/deadline/auto/inserter.h"
#include "solvers/deadline/auto/neighbourhood.h"

namespace muster::routes {

class Sweep {
 public:
  Sweep(Draft& draft, Neighbourhood& neighbourhood, Inserter& inserter, const Weights& weights)
      : draft_(draft),
        problem_(draft.world().problem()),
        neighbourhood_(neighbourhood),
        inserter_(inserter),
        weights_(weights) {}

  // Either may be gone by its turn. What is `pressing` comes before the rest.
  void Add(TaskIndex task, bool pressing) { (pressing ? pressing_ : others_).tasks.insert(task); }
  void Add(AgentIndex agent, bool pressing) { (pressing ? pressing_ : others_).agents.insert(agent); }
  // Adds those of the agent's tasks that it now reaches much later than when they were last shown to the fleet.
  void AddDelayedTasks(AgentIndex agent, bool pressing);
  // The problem has changed, so the pass in hand starts again.
  void Interrupt();
  void Clear();

  bool has_pressing_work() const { return !pressing_.empty() || (is_pressing_ && (task_ || agent_)); }
  bool has_work() const { return !pressing_.empty() || !others_.empty() || task_ || agent_; }
  // Says whether it has improved the draft.
  bool Step();
  // The units of work spent since the last call.
  uint64_t TakeWork() { return std::exchange(work_, 0); }

 private:
  struct Backlog {
    IndexSet<TaskIndex> tasks;
    IndexSet<AgentIndex> agents;

    bool empty() const { return tasks.empty() && agents.empty(); }
  };

  void Begin();
  bool StepOfTask();
  bool StepOfAgent();
  // Gives the task to one of the agents, if it is unplanned or that is sooner and better.
  bool Offer(TaskIndex task, std::span<const AgentIndex> agents);
  bool FormCoalition(TaskIndex task);
  // When an agent would have to be at the task to do it any good; negative if none can.
  Time LatestUsefulArrival(TaskIndex task);

  Draft& draft_;
  const Problem& problem_;
  Neighbourhood& neighbourhood_;
  Inserter& inserter_;
  const Weights weights_;
  Backlog pressing_;
  Backlog others_;
  // The pass in hand is of one of these.
  TaskIndex task_;
  AgentIndex agent_;
  bool is_pressing_ = false;
  size_t next_ = 0;  // In candidates_, or among the problem's tasks.
  std::vector<AgentIndex> candidates_;
  IndexMap<TaskIndex, Time> shown_for_;  // The arrival that the fleet was last asked to beat.
  std::vector<AgentIndex> asked_;        // Scratch.
  uint64_t work_ = 0;
};

}  // namespace muster::routes
