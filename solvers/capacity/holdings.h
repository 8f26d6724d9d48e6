// The working allocation of the capacity model's message-passing solvers: which agent holds each task, and how that
// differs from the standing allocation.
//
// Invariants: a task has at most one holder, which is one of its candidates, and each agent's loads fit its capacity. A
// group may be held in part; it then counts for nothing and is left out of proposals, so a proposal is feasible at any
// moment.
//
// A change resets the tasks that it touches, with their groups, to the standing allocation, and leaves the solver's
// other unproposed moves alone. Cost: the tasks that were touched or have moved. Not thread-safe.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "solvers/base/sum.h"
#include "solvers/problem/proposal.h"
#include "solvers/world/view.h"

namespace muster::capacity {

// A place in a task's `edges`. It is valid for one version of the task.
using EdgePlace = uint32_t;

// The assignment of a task to one candidate, with its gain (value + delay cost saved) and load. The default stands for
// "nobody".
struct Holding {
  AgentIndex agent;
  EdgePlace edge = 0;
  double gain = 0;
  double load = 0;

  static Holding Of(const Task& task, EdgePlace edge);
  // For a candidate of the task.
  static Holding Of(const Task& task, AgentIndex agent);
};

// What a change did to the holdings. All that it names is still in the problem.
struct News {
  IndexSet<TaskIndex> tasks;         // Reset to the standing allocation, with a new version.
  IndexSet<GroupIndex> groups;       // Those of `tasks`: each is now held whole or not at all.
  IndexSet<AgentIndex> gained_room;  // Agents whose capacity has risen, or whose tasks have gone or changed.
};

class Holdings {
 public:
  explicit Holdings(const WorldView& world) : world_(world), problem_(world.problem()) {}

  // Reads the rosters' deltas. Tasks and groups that gain nothing any more are dropped.
  const News& Notice();

  const Holding& of(TaskIndex task) const { return task_states_[task].held; }
  std::span<const TaskIndex> tasks(AgentIndex agent) const { return agent_states_[agent].tasks; }
  double load(AgentIndex agent) const { return agent_states_[agent].load.value(); }
  bool Fits(AgentIndex agent, double more) const;
  // The gain of the group's tasks that are held.
  double GainOf(GroupIndex group) const;
  // Rises when the task is reset or removed. Messages about an earlier version are stale, and must be ignored.
  uint64_t version(TaskIndex task) const { return task_states_[task].version; }

  // Takes the task from its holder, if any. The caller sees to it that the new one has room.
  void Give(TaskIndex task, const Holding& holding);
  void Drop(TaskIndex task) { Give(task, {}); }

  // What a proposal would add to the objective.
  double Advantage();
  // The proposal must be committed.
  void Propose(Proposal& proposal);
  // The tasks that have moved since the last proposal, which is the cost of Advantage, Propose, Mark and Rewind.
  size_t moved() const { return moved_.size(); }

  // Remembers the holdings if they are the best since the last notice or proposal.
  void Mark();
  // Goes back to the best that was marked, or to the standing allocation, if that is better than what is held.
  const News& Rewind();

 private:
  struct TaskState {
    Holding held;
    Holding standing;
    GroupIndex group;    // As last noticed.
    uint32_t place = 0;  // In its holder's list.
    uint64_t version = 0;
  };
  struct AgentState {
    std::vector<TaskIndex> tasks;
    Sum load;
    double capacity = 0;  // As last noticed.
  };

  void ClearNews();
  void NoticeRemovals();
  void ResetToStanding(TaskIndex task);
  void DropWorthless();
  void Release(TaskIndex task);
  // Adds the rest of their groups to moved_, and finds which of those are whole.
  void CloseOverGroups();
  // The task's holding, or nobody if its group is incomplete. For a task of moved_, after CloseOverGroups.
  Holding Publishable(TaskIndex task) const;
  void ForgetMark();

  const WorldView& world_;
  const Problem& problem_;
  IndexMap<TaskIndex, TaskState> task_states_;
  IndexMap<AgentIndex, AgentState> agent_states_;
  IndexSet<TaskIndex> moved_;  // Those given or dropped since the last proposal.
  News news_;
  std::vector<std::pair<TaskIndex, Holding>> marked_;
  double marked_advantage_ = 0;
  // Scratch.
  IndexSet<AgentIndex> agents_;
  IndexSet<GroupIndex> groups_;
  IndexMap<GroupIndex, bool> whole_;
};

}  // namespace muster::capacity
