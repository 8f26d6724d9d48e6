// The allocation that `auto` edits, with the problem's edges indexed by agent as well as by task.
//
// Moves are made in a trial, which is kept only if its moves are feasible together and gain more than rounding error
// could explain. Between trials the allocation is therefore feasible, and is either the standing one or strictly
// better. The gain of an edge is its value plus the delay cost that serving the task saves.
//
// Cost: the edges of a task that is read, and the moves of a trial. Not thread-safe.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solvers/base/sum.h"
#include "solvers/capacity/holdings.h"
#include "solvers/network/meter.h"
#include "solvers/problem/proposal.h"
#include "solvers/world/view.h"

namespace muster::capacity {

// An edge as its agent sees it. `position` is its index among the task's edges.
struct AgentEdge {
  TaskIndex task;
  EdgePlace position = 0;
  double gain = 0;
  double load = 0;
};

class WorkingAllocation {
 public:
  // An edge as its task sees it. `place` is its index among the agent's edges. The gain and load are repeated here so
  // that a scan of one task's edges reads contiguous memory.
  struct Link {
    AgentIndex agent;
    uint32_t place = 0;
    double gain = 0;
    double load = 0;
  };
  struct Move {
    TaskIndex task;
    Holding from;
  };

  // What reading a task has changed.
  struct TaskDelta {
    Holding held;  // The assignment before the change, as `group` is the group before it.
    GroupIndex group;
    std::vector<Holding> old_edges;  // Edges that were removed or changed, as they were.
    std::vector<Holding> new_edges;  // Edges that were added or changed, as they are now.
  };

  WorkingAllocation(const WorldView& world, Meter& meter) : world_(world), problem_(world.problem()), meter_(meter) {}

  // Each copies an agent or a task from the world, whether it is new, changed or removed. The rest of the class may be
  // used only once everything that has changed, and every task of unproposed(), has been read.
  void Read(AgentIndex agent);
  const TaskDelta& Read(TaskIndex task);
  // A cache hint: these tasks are about to be read.
  void PrefetchTasks(std::span<const TaskIndex> tasks) const;

  // Counts constraint checks. Whoever weighs edges reports them here, once for each loop; copying an edge is no check.
  void CountChecks(uint64_t edges) const { meter_.Check(Node(), edges); }

  const Problem& problem() const { return problem_; }
  std::span<const AgentEdge> edges(AgentIndex agent) const { return agents_[agent].edges; }
  std::span<const Link> links(TaskIndex task) const { return tasks_[task].links; }
  double capacity(AgentIndex agent) const { return agents_[agent].capacity; }
  GroupIndex group(TaskIndex task) const { return tasks_[task].group; }

  const Holding& of(TaskIndex task) const { return tasks_[task].held; }
  std::span<const TaskIndex> tasks(AgentIndex agent) const { return agents_[agent].tasks; }
  double load(AgentIndex agent) const { return agents_[agent].load.value(); }
  bool Fits(AgentIndex agent, double more) const;
  size_t served(GroupIndex group) const { return groups_[group].served; }
  // The gain of the group's tasks that are held.
  double group_gain(GroupIndex group) const { return groups_[group].group_gain.value(); }

  // Trial moves. Until Keep or Undo, agents may be overloaded and groups served in part.
  void Give(TaskIndex task, const Holding& holding);
  void Drop(GroupIndex group);
  // One for each task that the trial has moved.
  std::span<const Move> trial() const { return trial_; }
  // Where the task was before the trial.
  const Holding& origin(TaskIndex task) const;
  // Whether the trial's moves are feasible together and strictly raise the objective.
  bool TrialImproves() const;
  void Keep();
  void Undo();

  // The tasks that kept trials have moved since the last proposal.
  const IndexSet<TaskIndex>& unproposed() const { return unproposed_; }
  void ForgetUnproposed() { unproposed_.clear(); }
  // The proposal must be committed.
  void Propose(Proposal& proposal);

 private:
  struct TaskState {
    Holding held;
    GroupIndex group;
    uint32_t place = 0;  // In its holder's tasks.
    uint32_t move = 0;   // In the trial, counted from 1.
    std::vector<Link> links;
  };
  struct AgentState {
    std::vector<AgentEdge> edges;
    std::vector<TaskIndex> tasks;
    Sum load;
    double capacity = 0;
    uint32_t former_place = 0;  // During Relink: 1 + the index in `edges` of the task's old edge, or 0 if it had none.
  };
  struct GroupState {
    size_t served = 0;
    Sum group_gain;
  };

  void Set(TaskIndex task, const Holding& holding);
  // Each brings a task's edges up to date. UpdateEdges is the fast path, for the same candidates in the same order.
  void UpdateEdges(const Task& source, TaskState& task_state);
  void Relink(TaskIndex task, TaskState& task_state);
  // The two halves of Relink.
  Link AddOrUpdateEdge(TaskIndex task, const Holding& terms);
  void RemoveEdge(const Link& link);

  const WorldView& world_;
  const Problem& problem_;
  Meter& meter_;
  IndexMap<TaskIndex, TaskState> tasks_;
  IndexMap<AgentIndex, AgentState> agents_;
  IndexMap<GroupIndex, GroupState> groups_;
  std::vector<Move> trial_;
  IndexSet<TaskIndex> unproposed_;
  // Scratch.
  TaskDelta delta_;
  std::vector<Link> former_links_;
};

}  // namespace muster::capacity
