// Work that has begun on a task with reported completion is seen through, even once it cannot be on time.
//
// - A crew at such a task stays when the task becomes late, and solvers send it help as they do a pinned agent.
// - If the task has lost all its agents and can no longer be on time, the rules waive its deadline: solvers then
//   take it for a task without one, and it adds nothing to the objective. The mark of that is an outlook that ends
//   after the deadline, which no other task has.
#pragma once

#include "solvers/world/view.h"

namespace muster {

inline bool IsSeenThrough(const Problem& problem, TaskIndex task) {
  return problem.tasks[task].first_arrival && problem.EndsByReport(task);
}

// By when the task has to be done for an agent to be sent: its deadline, or kNoDeadline if that is waived.
inline Seconds CutOff(const Problem& problem, TaskIndex task, const Outlook& outlook) {
  const Seconds deadline = problem.tasks[task].deadline;
  return (outlook.end > deadline || problem.now > deadline) && IsSeenThrough(problem, task) ? kNoDeadline : deadline;
}

inline Seconds CutOff(const WorldView& world, TaskIndex task) {
  const Problem& problem = world.problem();
  return IsSeenThrough(problem, task) ? CutOff(problem, task, world.OutlookOf(task)) : problem.tasks[task].deadline;
}

// Whether the agent has the task in hand, and no solver may take it off.
inline bool IsBoundTo(const WorldView& world, AgentIndex agent, TaskIndex task) {
  return world.allocation().current(agent) == task &&
         (!world.problem().agents[agent].pins.empty() || world.IsLocked(agent));
}

}  // namespace muster
