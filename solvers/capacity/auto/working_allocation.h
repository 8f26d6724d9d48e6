// What `auto` works on: each agent's offers, which the problem lists only by task, and who holds each task.
//
// Moves are made on trial, and stand only if together they are feasible and gain more than rounding could explain. So
// between trials the plan is feasible, and is the standing allocation or strictly better. Cost: the edges of a task
// that is read, and the moves of a trial. Not thread-safe.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solvers/base/sum.h"
#include "solvers/capacity/holdings.h"
#include "solvers/problem/proposal.h"
#include "solvers/world/view.h"

namespace muster::capacity {

// An edge as its agent sees it.
struct AgentEdge {
  TaskIndex task;
  EdgePlace position = 0;
  double gain = 0;
  double load = 0;
};

class WorkingAllocation {
 public:
  // One of a task's edges, and where it is among its agent's offers. The terms are there too, but scattered.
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
    Holding held;  // As it was.
    GroupIndex group;
    std::vector<Holding> old_edges;  // Offers that have gone or changed, as they were.
    std::vector<Holding> new_edges;  // Offers that are new or changed, as they are.
  };

  explicit WorkingAllocation(const WorldView& world) : world_(world), problem_(world.problem()) {}

  // Copy a slot from the world, whether its item is new, changed or gone. The rest of the class is for when every slot
  // that has changed, and every task of unproposed(), has been read.
  void Read(AgentIndex agent);
  const TaskDelta& Read(TaskIndex task);
  // These are about to be read.
  void PrefetchTasks(std::span<const TaskIndex> tasks) const;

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

  // Moves on trial. Until the verdict, agents may be overloaded and groups held in part.
  void Give(TaskIndex task, const Holding& holding);
  void Drop(GroupIndex group);
  // One for each task that the trial has moved.
  std::span<const Move> trial() const { return trial_; }
  // Where the task was before the trial.
  const Holding& origin(TaskIndex task) const;
  bool TrialImproves() const;
  void Keep();
  void Undo();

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
    uint32_t former_place = 0;  // While a task is read: its offer's place, counted from 1.
  };
  struct GroupState {
    size_t served = 0;
    Sum group_gain;
  };

  void Set(TaskIndex task, const Holding& holding);
  // Each brings a task's offers up to date: the first if its candidates are those of its links, in their order.
  void UpdateEdges(const Task& source, TaskState& task_state);
  void Relink(TaskIndex task, TaskState& task_state);
  // Makes an offer or brings it up to date.
  Link AddOrUpdateEdge(TaskIndex task, const Holding& terms);
  void RemoveEdge(const Link& link);

  const WorldView& world_;
  const Problem& problem_;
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
