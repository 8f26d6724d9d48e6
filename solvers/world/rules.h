#pragma once

#include "absl/status/status.h"
#include "solvers/problem/alarms.h"
#include "solvers/problem/allocation.h"
#include "solvers/problem/history.h"
#include "solvers/problem/problem.h"
#include "solvers/problem/proposal.h"

namespace muster {

struct TeamValue;

// The data of an instance, on which its rules work.
struct State {
  Problem problem;
  Allocation allocation{problem};
  History history;
  Alarms duty_ends;
  Alarms homecomings;
};

// How a task will end if nothing changes.
struct Outlook {
  bool completes = false;
  Seconds end = kNever;
  // Its end has come, and only the caller's report is missing. Its agents cannot be moved, and no more can be sent.
  bool awaits_report = false;
  // Growth model, which foresees no ends: the whole fleet could not finish it.
  bool uncontainable = false;
};

// What makes a model: which allocations are feasible, what they are worth, and what the passing of time does.
//
// World edits the problem and tells the rules before and after each edit. Reconcile follows a run of edits, and leaves
// the allocation feasible and the objective true. Whenever the rules take a task from an agent they touch both, so that
// the solver hears of it. Not thread-safe.
class Rules {
 public:
  virtual ~Rules() = default;

  virtual void BeforeUpdate(AgentIndex /*agent*/) {}
  virtual void BeforeUpdate(TaskIndex /*task*/) {}
  // Also called for a newcomer.
  virtual void AfterUpdate(AgentIndex agent) = 0;
  virtual void AfterUpdate(TaskIndex task) = 0;
  virtual void AfterUpdate(GroupIndex /*group*/) {}
  // The weights of the tiers or the switching cost have changed.
  virtual void AfterRevaluation() {}
  // These clear the assignments of what is about to go.
  virtual void BeforeRemove(AgentIndex agent) = 0;
  virtual void BeforeRemove(TaskIndex task) = 0;
  // The caller reports the task done; BeforeRemove follows.
  virtual Ending Complete(TaskIndex /*task*/) { return Ending::kCompleted; }
  // Of a stored task that awaits its report.
  virtual void RestoreOutlook(TaskIndex /*task*/, Outlook /*outlook*/) {}
  virtual void Reconcile() = 0;

  // Adopts a proposal that names only live agents and tasks, or refuses an infeasible one and changes nothing.
  virtual absl::Status Commit(const Proposal& proposal) = 0;
  virtual double Objective() const = 0;
  // Untimed models: the objective of the solver's allocation, by the values of the edges.
  virtual double ShapedObjective() const { return Objective(); }
  // Untimed models: what pinned assignments add to the objective, beyond what the solver sees.
  virtual double PinnedValue() const { return 0; }

  // When the next task ends, or something else happens that the solver should see.
  virtual Seconds NextEvent() const { return kNever; }
  // Catches up with the clock, which has moved, but not past NextEvent().
  virtual void TimePassed() {}
  virtual double Remaining(TaskIndex /*task*/) const { return 0; }
  virtual Outlook OutlookOf(TaskIndex /*task*/) const { return {}; }
  virtual bool IsLocked(AgentIndex /*agent*/) const { return false; }
  virtual std::span<const TaskIndex> Uncontainable() const { return {}; }
  virtual const TeamValue* ValueOf(TaskIndex /*task*/) const { return nullptr; }
};

// Writes the end of a task into the history, while it still has its crew.
void RecordOutcome(State& state, TaskIndex task, Ending ending);

// Takes a task without a crew out of the problem, with its edges, its pins and its place in a group.
void EraseTask(Problem& problem, TaskIndex task);

}  // namespace muster
