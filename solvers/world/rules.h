#pragma once

#include <optional>

#include "absl/status/status.h"
#include "solvers/base/budget.h"
#include "solvers/problem/alarms.h"
#include "solvers/problem/allocation.h"
#include "solvers/problem/completed_work.h"
#include "solvers/problem/history.h"
#include "solvers/problem/outlook.h"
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
  // What the rules have completed, until World has told the tasks that are still to be released.
  std::vector<CompletedWork> completed_work;
  // Rises with each batch of changes and each move of the clock.
  uint64_t generation = 0;
};

// Which allocations of a model are feasible, what they are worth, and what the passing of time does.
//
// World edits the problem and tells the rules before and after each edit. Reconcile follows a run of edits, and leaves
// the allocation feasible and the objective true. Whenever the rules take a task from an agent they touch both, so that
// the solver hears of it. Not thread-safe.
class Rules {
 public:
  virtual ~Rules() = default;

  virtual void BeforeUpdate(AgentIndex /*agent*/) {}
  virtual void BeforeUpdate(TaskIndex /*task*/) {}
  // The caller has reported the agent's location. AfterUpdate follows.
  virtual void AfterPositionReport(AgentIndex /*agent*/) {}
  // Also called for a newcomer.
  virtual void AfterUpdate(AgentIndex agent) = 0;
  virtual void AfterUpdate(TaskIndex task) = 0;
  virtual void AfterUpdate(GroupIndex /*group*/) {}
  // The weights of the tiers or the switching cost have changed.
  virtual void AfterRevaluation() {}
  // The tables of travel times have changed. The agents that this affects are updated next.
  virtual void AfterTravelChange() {}
  // These clear the assignments of what is about to go.
  virtual void BeforeRemove(AgentIndex agent) = 0;
  virtual void BeforeRemove(TaskIndex task) = 0;
  // The caller reports the task done; BeforeRemove follows.
  virtual Ending Complete(TaskIndex /*task*/) { return Ending::kCompleted; }
  // Of a stored task that awaits its report.
  virtual void RestoreOutlook(TaskIndex /*task*/, Outlook /*outlook*/) {}
  // The world has been restored, and has been reconciled.
  virtual void AfterRestore() {}
  // Comes before the first edit of a world that is being restored.
  virtual void BeforeRestore() {}
  // The caller's own route for an agent. Its tasks are open and released.
  virtual void AdoptRoute(const RouteSpec& /*route*/) {}
  virtual void Reconcile() = 0;

  // Whether a route may hold such a visit.
  virtual bool Takes(VisitRole role) const { return role == VisitRole(); }
  // Adopts a proposal that names only live agents and tasks, or refuses an infeasible one and changes nothing.
  virtual absl::Status Commit(const Proposal& proposal) = 0;
  virtual double Objective() const = 0;
  // Untimed models: the objective of the solver's allocation, by the values of the edges.
  virtual double ShapedObjective() const { return Objective(); }
  // What a solver's bound, which is on ShapedObjective, says of the objective.
  virtual std::optional<double> BoundFrom(double solver_bound) const { return solver_bound; }

  // Keeps an agent on a task that the tier guard has just given it, whatever the solver proposes. Reconcile follows.
  virtual void Hold(AgentIndex /*agent*/, TaskIndex /*task*/) {}
  // The tier guard is about to give the agent another task in hand.
  virtual void LiftHold(AgentIndex /*agent*/) {}
  // The problem is about to change, or the clock to move. Reconcile follows.
  virtual void LiftHolds() {}

  // Where solvers choose among a shortlist of candidates: whether a task may need more of them, now that the solver has
  // had its turn; and the work of adding those, after which the rules are reconciled.
  virtual bool MayLackCandidates() const { return false; }
  virtual void AddCandidates(Budget& /*budget*/) {}

  // When the next task ends, or something else happens that the solver should see.
  virtual Seconds NextEvent() const { return kNever; }
  // Catches up with the clock, which has moved, but not past NextEvent().
  virtual void TimePassed() {}
  virtual std::optional<Location> Position(AgentIndex agent) const = 0;
  virtual double Remaining(TaskIndex /*task*/) const { return 0; }
  virtual Outlook OutlookOf(TaskIndex /*task*/) const { return {}; }
  virtual bool IsLocked(AgentIndex /*agent*/) const { return false; }
  virtual std::optional<uint32_t> HeldForTier(AgentIndex /*agent*/) const { return std::nullopt; }
  virtual std::span<const TaskIndex> Uncontainable() const { return {}; }
  virtual const TeamValue* ValueOf(TaskIndex /*task*/) const { return nullptr; }
};

// Writes the end of a task into the history, while it still has its crew.
void RecordOutcome(State& state, TaskIndex task, Ending ending);

// With listed travel times, more may be in reach from a base than from the way there. So this sets an alarm for when
// an idle agent gets there, and solvers hear of it.
void PlanHomecoming(State& state, AgentIndex agent);

// Takes a task without a crew out of the problem, with its edges, its pins and its place in a group.
void EraseTask(Problem& problem, TaskIndex task);

}  // namespace muster
