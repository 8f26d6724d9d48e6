#include "solvers/deadline/auto/hand_over.h"

#include <algorithm>

#include "solvers/deadline/rules/late_work.h"
#include "solvers/deadline/rules/overrun.h"
#include "solvers/deadline/rules/rates.h"
#include "solvers/deadline/rules/worksite.h"

namespace muster::routes {

bool IsOverrunning(const WorldView& world, AgentIndex agent) {
  const TaskIndex current = world.allocation().current(agent);
  return current && world.OutlookOf(current).awaits_report;
}

Seconds HandOverTime(const WorldView& world, AgentIndex overrunning, TaskIndex task, Seconds enough) {
  constexpr Seconds kTimeInHand = 60;
  const Problem& problem = world.problem();
  const Task& waiting = problem.tasks[task];
  const Seconds deadline = CutOff(world, task);
  if (deadline == kNoDeadline) return kNever;
  const bool is_higher = waiting.tier > problem.tasks[world.allocation().current(overrunning)].tier;
  const double work = world.Remaining(task);
  std::optional<Seconds> latest;
  for (const AgentIndex other : problem.agents) {
    const TaskIndex current = world.allocation().current(other);
    const bool is_free = !current || current == task ||
                         (problem.tasks[current].tier < waiting.tier && !world.IsLocked(other) &&
                          problem.agents[other].pins.empty() && !IsOverrunning(world, other));
    if (!is_free) continue;
    const std::optional<Location> position = world.Position(other);
    const Seconds trip = problem.Trip(other, position, task);
    const Seconds service = WorkSeconds(work, CoalitionRate(problem, task, {&other, 1}));
    if (trip >= kNever || service >= kNever) continue;
    const Seconds last_start = std::min(deadline, problem.LeaveBy(other, task, position)) - service - trip;
    if (last_start < problem.now) continue;
    const Seconds time = last_start - (is_higher ? std::max(kTimeInHand, trip) : kTimeInHand);
    latest = std::max(latest.value_or(time), time);
    if (time > enough) break;
  }
  return latest.value_or(kNever);
}

template <typename Visitor>
void HandOverWatch::ForEachWaitingTask(Visitor visit) {
  for (const TaskIndex overrun : overrun_) {
    if (!world_.problem().tasks.contains(overrun)) continue;
    for (const AgentIndex agent : world_.allocation().crew(overrun)) {
      if (world_.allocation().current(agent) != overrun) continue;
      for (const Stay& stay : world_.allocation().stays(agent).subspan(1)) visit(overrun, agent, stay.task);
    }
  }
}

void HandOverWatch::Notice(std::vector<TaskIndex>& changed) {
  for (const TaskIndex task : world_.problem().tasks.delta().removed) {
    overrun_.erase(task);
    timed_.erase(task);
  }
  for (const TaskIndex task : changed) {
    timed_.erase(task);
    if (world_.OutlookOf(task).awaits_report) {
      overrun_.insert(task);
    } else {
      overrun_.erase(task);
    }
  }
  ForEachWaitingTask([&](TaskIndex /*overrun*/, AgentIndex /*agent*/, TaskIndex task) {
    if (!timed_.contains(task) || times_[task] > world_.now()) return;
    timed_.erase(task);
    changed.push_back(task);
  });
}

// The rules name the waiting tasks as changed at each review of an overrun, so no time beyond that is needed.
Seconds HandOverWatch::Next() {
  Seconds next = kNever;
  ForEachWaitingTask([&](TaskIndex overrun, AgentIndex agent, TaskIndex task) {
    if (timed_.insert(task)) {
      times_[task] = HandOverTime(world_, agent, task, Overrun::At(world_.now(), world_.OutlookOf(overrun).end).review);
    }
    if (times_[task] > world_.now()) next = std::min(next, times_[task]);
  });
  return next;
}

}  // namespace muster::routes
