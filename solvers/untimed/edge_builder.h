// Turns a task's offers into the edges that solvers see. That is how every solver of the untimed models follows a
// dispatcher's controls without knowing of them:
// - an agent that may not serve a task has no edge to it;
// - a pinned agent is fixed to its task outside the solver's allocation, and the solver sees the problem that is left;
// - values are multiplied by the weight of the task's tier;
// - an agent is worth the switching cost more at the task that it had when the problem last changed.
//
// Cost: in proportion to the offers of the tasks that a change touches. Not thread-safe.
#pragma once

#include <vector>

#include "solvers/untimed/candidate_finder.h"
#include "solvers/world/rules.h"

namespace muster {

class EdgeBuilder {
 public:
  explicit EdgeBuilder(State& state) : problem_(state.problem), allocation_(state.allocation), finder_(state) {}

  void AfterUpdate(AgentIndex agent);
  void AfterUpdate(TaskIndex task);
  void BeforeRemove(AgentIndex agent);
  void BeforeRemove(TaskIndex task);
  // The task's crew has changed, so its switching costs move at the next Refresh.
  void AfterRecrewing(TaskIndex task);

  // Brings the offers and the fixed assignments up to date, lets the pins lapse that can no longer be kept, and adds
  // the tasks that have changed to `changed`, and those with only a new crew to `recrewed`. The caller reshapes them.
  void Refresh(IndexSet<TaskIndex>& changed, IndexSet<TaskIndex>& recrewed);
  // Makes the task's edges. `share` is what each of its crew is worth.
  void Reshape(TaskIndex index, double share);
  // A hold on a task of the group has begun or ended.
  void FollowHolds(GroupIndex group);
  // The task has got offers from elsewhere than the finder.
  void AfterNewOffers(TaskIndex task) { tasks_.insert(task); }
  CandidateFinder& finder() { return finder_; }
  // The places among the task's offers of the edges last made.
  std::span<const uint32_t> shown() const { return shown_; }

 private:
  double SwitchingCost(const Task& task, double share) const;
  bool IsFull(const Task& task) const;
  bool Shows(AgentIndex agent, TaskIndex task) const;
  double PinnedLoad(AgentIndex agent) const;
  bool Keeps(AgentIndex agent, TaskIndex index) const;
  void Review(AgentIndex agent);
  void FollowPins(TaskIndex task);

  Problem& problem_;
  Allocation& allocation_;
  CandidateFinder finder_;
  IndexSet<AgentIndex> agents_;
  IndexSet<TaskIndex> tasks_;
  IndexSet<TaskIndex> recrewed_;
  IndexSet<GroupIndex> held_groups_;
  bool has_standing_agents_ = false;
  IndexMap<AgentIndex, bool> was_standing_;
  // Scratch.
  IndexSet<AgentIndex> loaded_;
  std::vector<uint32_t> shown_;
  std::vector<Edge> edges_;
};

}  // namespace muster
