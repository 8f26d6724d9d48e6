// Turns a plan into what is published: an order for each agent, which is its first visit that is not skipped.
//
// An agent with no visit goes to slow the nearest task that the plan never finishes (a lost task), or else goes on as
// it is. The dispatcher also sets alarms for when the plan has to be checked against the world: when an agent is due to
// leave, when a task should have ended, and halfway through a long stay, in case the forecast has drifted. Cost: the
// agents whose visits have changed. Not thread-safe.
#pragma once

#include <utility>
#include <vector>

#include "absl/container/btree_set.h"
#include "solvers/growth/auto/places.h"
#include "solvers/growth/auto/plan.h"
#include "solvers/problem/proposal.h"

namespace muster::growth {

class Dispatcher {
 public:
  Dispatcher(const WorldView& world, Plan& plan) : world_(world), plan_(plan), lost_(world.problem().config.metric) {}

  // The agent is gone or held; the task is gone or awaits its report.
  void Forget(AgentIndex agent);
  void Forget(TaskIndex task) { lost_.Erase(task); }
  // Says whether an open task is lost or uncontainable.
  void SetLost(TaskIndex task, bool lost);
  bool any_lost() const { return !lost_.all().empty(); }

  // Takes a settled plan and an agent that can be moved, prunes its skipped visits, and prepares its order.
  void Prepare(AgentIndex agent, Random& random);
  // Proposes the prepared orders that differ from the standing allocation.
  void Send(Proposal& proposal);
  // Drops the prepared orders, and has their agents touched again.
  void Recall();

  Seconds NextAlarm() const { return alarms_.empty() ? kNever : alarms_.begin()->first; }
  // An agent whose alarm has come, or none.
  AgentIndex TakeAlarm();

 private:
  Seconds AlarmFor(const PlannedVisit& visit) const;
  void SetAlarm(AgentIndex agent, Seconds time);
  TaskIndex NearestLost(AgentIndex agent, Random& random);

  const WorldView& world_;
  Plan& plan_;
  Places<TaskIndex> lost_;
  IndexSet<AgentIndex> spare_;  // With no visit, and at no lost task.
  std::vector<std::pair<AgentIndex, TaskIndex>> orders_;
  absl::btree_set<std::pair<Seconds, AgentIndex>> alarms_;
  IndexMap<AgentIndex, Seconds> alarm_of_;
  IndexSet<TaskIndex> found_;  // Scratch.
};

}  // namespace muster::growth
