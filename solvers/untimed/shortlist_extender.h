// Sees that no task goes unserved, or has a far slower agent, only because its shortlist ended.
//
// This is column generation. Once the solver has had its turn, a task that is unserved though its shortlist is full is
// offered the soonest agents beyond it that it could have cheaply: those that are free, on a lower tier, or on work
// worth less than half as much. A task that has such an agent is likewise offered any free one that is sooner. A task
// whose agent is a candidate of an unserved task is offered a free one, so that it can give way. Each agent is offered
// to one task a round, so that a crowd of tasks spreads over the fleet. Offers are only added, so rounds end.
//
// A task that sets `max_candidates` has asked for a short list, and keeps it. Cost: nothing while no shortlist is full.
// Then a pass over the agents for each such task that changes, and over those tasks for each agent. Not thread-safe.
#pragma once

#include <vector>

#include "absl/functional/function_ref.h"
#include "solvers/base/budget.h"
#include "solvers/untimed/candidate_finder.h"

namespace muster {

// What taking an agent would cost. A task of the coalition model counts as a load of 1.
struct Availability {
  double free_load = 0;  // So much it can take for nothing.
  // Beyond that it gives up work of this tier, which is worth so much for each unit of load.
  uint32_t tier = kHighestTier + 1;
  double unit_worth = 0;
};

class ShortlistExtender {
 public:
  ShortlistExtender(State& state, CandidateFinder& finder)
      : problem_(state.problem), allocation_(state.allocation), finder_(finder) {}

  // Reads the rosters' deltas.
  void Notice();
  // Before the proposal is adopted.
  void Notice(const Proposal& proposal);

  bool has_work() const {
    return !changed_tasks_.empty() || !queue_.empty() || (!short_.empty() && !changed_agents_.empty());
  }
  // Goes on with a round, and tells `on_extended` of each task that gets offers.
  void Work(Budget& budget, absl::FunctionRef<Availability(AgentIndex)> availability,
            absl::FunctionRef<void(TaskIndex)> on_extended);

 private:
  // What a task can use.
  struct Need {
    uint32_t tier = 0;
    double load = 1;
    double max_cost = 0;         // Of taking an agent.
    bool is_served = false;      // It then takes only free agents.
    Seconds max_trip = -1;       // Of one that would be sooner than its own.
    bool is_in_the_way = false;  // An unserved task could use one of its agents.

    bool Affords(const Availability& agent) const;
  };

  bool IsActive();
  bool IsExtensible(TaskIndex task) const {
    return finder_.full_lists().contains(task) && !problem_.tasks[task].demand.max_candidates;
  }
  void Review(TaskIndex index);
  void ReviewChangedTasks(Budget& budget);
  void StartRound(absl::FunctionRef<Availability(AgentIndex)> availability, Budget& budget);
  // Adds offers until `count` agents that cover `skills` could be had. Returns how many it has added.
  size_t Extend(TaskIndex index, uint32_t skills, size_t count, Seconds max_trip);

  const Problem& problem_;
  const Allocation& allocation_;
  CandidateFinder& finder_;
  bool is_active_ = false;
  IndexSet<AgentIndex> changed_agents_;
  IndexSet<TaskIndex> changed_tasks_;
  IndexSet<TaskIndex> short_;  // Those that are unserved or in the way, or have an agent from beyond their shortlist.
  IndexMap<TaskIndex, Need> needs_;
  IndexMap<AgentIndex, Availability> availabilities_;
  std::vector<TaskIndex> queue_;  // Of the round; the most important is last.
  Availability cheapest_;         // No agent is cheaper.
};

}  // namespace muster
