#pragma once

#include <memory>
#include <tuple>
#include <vector>

#include "absl/container/btree_set.h"
#include "solvers/base/sum.h"
#include "solvers/dispatch/route/plan.h"
#include "solvers/dispatch/rules/compiler.h"
#include "solvers/dispatch/rules/follower.h"
#include "solvers/dispatch/rules/mender.h"
#include "solvers/world/view.h"

namespace muster::dispatch {

// The rules of the dispatch model.
//
// The problem and the published stays are the truth, and all that is stored. The Day and the Plan are worked out from
// them: an edit clears the routes that it may affect, and Reconcile compiles what has changed, mends those routes and
// publishes them. So a change costs time for the routes that it touches, and a move of the clock for each agent.
class DispatchRules final : public Rules {
 public:
  explicit DispatchRules(State& state);

  static const DispatchRules& Of(const WorldView& world) { return static_cast<const DispatchRules&>(world.rules()); }

  const Day& day() const { return day_; }
  // The standing plan. A route's times are as of when it last changed, so work on a copy.
  const Plan& plan() const { return plan_; }
  // The same with all routes scheduled as of now. It takes time for every agent if anything has changed.
  const Plan& FreshPlan() const;
  // Rises whenever the Day changes, as it does when the clock moves and an agent is under way or idle.
  uint64_t revision() const { return revision_; }
  // The task that the agent is to go to next, if any.
  TaskIndex NextTask(AgentIndex agent) const;

  void BeforeUpdate(AgentIndex agent) override { Disturb(agent, Cause::kChange); }
  void BeforeUpdate(TaskIndex task) override { DisturbWithLinked(task, Cause::kChange); }
  void AfterPositionReport(AgentIndex index) override;
  void AfterUpdate(AgentIndex index) override;
  void AfterUpdate(TaskIndex task) override;
  void AfterRevaluation() override;
  void AfterTravelChange() override { compiler_.ForgetTravel(); }
  void BeforeRemove(AgentIndex agent) override;
  void BeforeRemove(TaskIndex task) override;
  Ending Complete(TaskIndex task) override;
  void BeforeRestore() override { is_restoring_ = true; }
  void AfterRestore() override;
  void AdoptRoute(const RouteSpec& route) override;
  void Reconcile() override;

  bool Takes(VisitRole /*role*/) const override { return true; }
  // A route has the stops that have not begun, and no breaks.
  absl::Status Commit(const Proposal& proposal) override;
  double Objective() const override { return state_.history.banked + planned_cost_.value(); }

  Seconds NextEvent() const override;
  void TimePassed() override;
  std::optional<Location> Position(AgentIndex agent) const override;
  Outlook OutlookOf(TaskIndex task) const override;
  bool IsLocked(AgentIndex agent) const override;

 private:
  // Solvers look for improvements around a change, but not around what has gone as planned.
  enum class Cause { kChange, kPlan };

  // Clears the agent's route until the next Reconcile.
  void Disturb(AgentIndex agent, Cause cause);
  void MarkDirty(AgentIndex agent, Cause cause);
  void Disturb(TaskIndex task, Cause cause);
  void DisturbWithLinked(TaskIndex task, Cause cause);
  void Abandon(AgentIndex agent);
  void Follow(AgentIndex agent);
  // The tasks of its stays, and those that it has on board without a stay. One may come twice.
  std::vector<TaskIndex> TasksOf(AgentIndex agent) const;
  void NoteIfStranded(TaskIndex task);

  void RetimeBegunWork(TaskIndex task);
  void Rebuild();
  void Mend(AgentIndex agent);
  void PublishTouched();
  void Publish(AgentIndex index);
  // Leaves a restored agent and its stays exactly as they were stored, if its route has the same stops.
  bool KeepRestored(AgentIndex agent);
  absl::Status CheckCommitted() const;

  // In endings.cc.
  void Review(TaskIndex index);
  void EndDueTasks();
  void HandOver(TaskIndex index);

  State& state_;
  Problem& problem_;
  Day day_;
  Plan plan_;
  Compiler compiler_;
  Follower follower_;
  Mender mender_;
  Costs compiled_costs_;
  uint64_t revision_ = 0;
  bool is_restoring_ = false;

  IndexSet<AgentIndex> known_agents_;
  IndexSet<AgentIndex> dirty_agents_;
  IndexSet<TaskIndex> dirty_tasks_;
  IndexSet<AgentIndex> arrivals_;  // A report has just placed them at their next stops.
  IndexSet<TaskIndex> stranded_;   // An agent has them on board, and no stop for them.
  IndexSet<AgentIndex> adopting_;
  IndexMap<AgentIndex, std::vector<std::string>> adopted_routes_;

  Alarms steps_;
  absl::btree_set<std::tuple<Seconds, uint64_t, TaskIndex>> endings_;  // Of tasks without agents, with their serials.
  IndexMap<TaskIndex, Seconds> ends_at_;

  ExactSum planned_cost_;
  IndexMap<AgentIndex, double> route_costs_;
  IndexMap<TaskIndex, double> drop_costs_;

  mutable Plan fresh_plan_;
  mutable bool is_fresh_ = false;

  // Scratch.
  std::vector<Stay> stays_;
  std::vector<Visit> visits_;
  std::vector<StopId> stops_;
};

std::unique_ptr<Rules> MakeDispatchRules(State& state);

}  // namespace muster::dispatch
