// What is near what, in time that does not grow with the problem. Tasks are near each other by distance, and an agent
// is near a task by its travel time. Agents are filed where they were at their last change, which for one on its way is
// where its trip began. Idle agents are also filed apart, so that no number of busy ones hides them. Whatever has no
// place is near everything. Not thread-safe.
#pragma once

#include <deque>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "solvers/travel/reach_index.h"
#include "solvers/travel/spatial/spatial_index.h"
#include "solvers/world/view.h"

namespace muster::routes {

class Neighbourhood {
 public:
  explicit Neighbourhood(const WorldView& world);

  // Reads the rosters' deltas, and gives the changed items in an order that does not depend on the input's.
  void Notice(std::vector<AgentIndex>& agents, std::vector<TaskIndex>& tasks);

  // The solver's own proposal has changed the agent's route.
  void Refile(AgentIndex agent) { unfiled_.insert(agent); }
  // Call when the draft starts afresh.
  void Restart();

  // Nearest first. The lists are kept for a while, so they may lack newcomers and hold items that have gone.
  std::span<const TaskIndex> TasksNear(TaskIndex task);
  std::span<const AgentIndex> AgentsNear(TaskIndex task);

  // These are worked out afresh, and are valid until the next call.
  std::span<const AgentIndex> AgentsNear(TaskIndex task, size_t count);
  std::span<const TaskIndex> TasksNear(const std::optional<Location>& place, size_t count, uint64_t draw);
  // The agents that are idle in the standing allocation, and that `is_idle` says still are in the draft.
  std::span<const AgentIndex> IdleAgentsNear(TaskIndex task, size_t count, absl::FunctionRef<bool(AgentIndex)> is_idle);
  // Every agent that might be at the task by `time`, the likeliest first. It takes time for the whole fleet.
  void AgentsInReach(TaskIndex task, double time, std::vector<AgentIndex>& agents);

  // What is needed to rule a task out for an agent, packed together.
  struct Reachable {
    Waypoint place;
    double deadline = 0;
  };
  const Reachable& reachable(TaskIndex task) const { return reachable_[task]; }

  // The agents that have come on duty or gone off it since the last call, as a share of those on duty.
  double TakeTurnover();
  // The units of work spent since the last call.
  uint64_t TakeWork() { return std::exchange(work_, 0); }

 private:
  struct Lists {
    std::vector<TaskIndex> tasks;
    std::vector<AgentIndex> agents;
    // When each expires, counted in moves of that kind of item.
    uint64_t tasks_expiry = 0;
    uint64_t agents_expiry = 0;
  };

  // Where an agent was at a time. By the triangle inequality, it can be nowhere sooner than by going there from then.
  struct Sighting {
    Waypoint place;
    double time = 0;
    Traveller traveller;
  };

  void File(AgentIndex agent);
  void FileIfIdle(AgentIndex agent);
  // Says whether the task is new or has moved.
  bool File(TaskIndex task);
  bool MayEverServe(AgentIndex agent, TaskIndex task) const;

  const WorldView& world_;
  const Problem& problem_;
  ReachIndex agents_;
  ReachIndex idle_agents_;
  IndexMap<AgentIndex, Sighting> sightings_;
  IndexSet<AgentIndex> unfiled_;   // May be missing from idle_agents_, or wrongly in it.
  std::vector<AgentIndex> taken_;  // Left out of idle_agents_, because the draft has given them work.
  std::deque<std::pair<Seconds, AgentIndex>>
      homeward_;  // Idle agents that are moving, and the second after each was filed.
  IndexMap<AgentIndex, Seconds> homeward_since_;
  SpatialIndex task_places_;
  IndexMap<TaskIndex, std::optional<Location>> task_locations_;
  IndexMap<TaskIndex, Reachable> reachable_;
  IndexSet<TaskIndex> tasks_;
  IndexSet<TaskIndex> placeless_tasks_;
  IndexMap<AgentIndex, uint64_t> agent_keys_;
  IndexMap<TaskIndex, uint64_t> task_keys_;
  IndexMap<TaskIndex, Lists> lists_;
  uint64_t agent_moves_ = 0;
  uint64_t task_moves_ = 0;
  size_t turnover_ = 0;
  std::vector<AgentIndex> found_agents_;
  std::vector<TaskIndex> found_tasks_;
  std::vector<std::pair<double, TaskIndex>> ranked_tasks_;
  std::vector<std::pair<double, AgentIndex>> ranked_agents_;
  uint64_t work_ = 0;
};

}  // namespace muster::routes
