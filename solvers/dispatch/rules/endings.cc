// The part of DispatchRules that ends tasks, and takes them out of the problem.
#include <algorithm>

#include "solvers/dispatch/rules/dispatch_rules.h"
#include "solvers/dispatch/rules/shift.h"

namespace muster::dispatch {

// A task ends only when no agent has a stop for it: at once if it has been served, and otherwise when it can no longer
// start, or no longer be dropped off.
void DispatchRules::Review(TaskIndex index) {
  const Task& task = problem_.tasks[index];
  const Request& request = day_.request(index);
  const bool has_crew = !state_.allocation.crew(index).empty();
  planned_cost_.Replace(drop_costs_[index], has_crew || request.began ? 0 : request.drop.value_or(0));
  if (has_crew && ends_at_[index] == 0) return;
  endings_.erase({std::exchange(ends_at_[index], 0), task.serial, index});
  const bool is_carried = std::ranges::count(task.services, Service::Phase::kCarrying, &Service::phase) > 0;
  if (has_crew || is_carried) return;
  Seconds closes = ClosingTime(task.drop_off.windows);
  for (const JobId job : request.jobs) closes = std::min(closes, day_.stops[day_.jobs[job].first_stop()].closes);
  const bool is_served = request.began && !problem_.EndsByReport(index);
  if (is_served || (closes < kNoDeadline && !request.began))
    endings_.emplace(ends_at_[index] = is_served ? -1 : closes + 1, task.serial, index);
}

void DispatchRules::EndDueTasks() {
  // What is dirty has not been reviewed.
  if (!dirty_agents_.empty() || !dirty_tasks_.empty()) return;
  while (!endings_.empty() && std::get<Seconds>(*endings_.begin()) <= problem_.now) {
    const auto task = std::get<TaskIndex>(*endings_.begin());
    if (day_.request(task).began) {
      RecordOutcome(state_, task, Complete(task));
    } else {
      state_.history.banked += drop_costs_[task];
      RecordOutcome(state_, task, Ending::kExpired);
    }
    BeforeRemove(task);
    EraseTask(problem_, task);
  }
}

Ending DispatchRules::Complete(TaskIndex task) {
  for (const AgentIndex agent : std::vector(state_.allocation.crew(task).begin(), state_.allocation.crew(task).end())) {
    Disturb(agent, Cause::kChange);
    follower_.Finish(agent, task);
  }
  HandOver(task);
  return Ending::kCompleted;
}

// Its successors no longer name it, and keep only the bounds that it has set them.
void DispatchRules::HandOver(TaskIndex index) {
  const Task& task = problem_.tasks[index];
  CompletedWork work{task.id, problem_.now, 0};
  for (const Service& service : task.services) {
    if (service.phase == Service::Phase::kLoaded) continue;
    work.first_start = std::min(work.first_start, service.start);
    work.last_end = std::max(work.last_end, service.end);
  }
  for (const TaskIndex other : compiler_.Linked(index)) {
    Disturb(other, Cause::kPlan);
    Task& successor = problem_.tasks.Edit(other);
    work.Release(successor, successor.start_bounds);
    compiler_.Register(other);
  }
  state_.completed_work.push_back(std::move(work));
}

void DispatchRules::BeforeRemove(TaskIndex task) {
  const std::string& id = problem_.tasks[task].id;
  DisturbWithLinked(task,
                    state_.allocation.crew(task).empty() && day_.request(task).began ? Cause::kPlan : Cause::kChange);
  while (!state_.allocation.crew(task).empty()) {
    const AgentIndex agent = state_.allocation.crew(task).back();
    if (const Stay* const begun = BegunStay(state_, agent); begun != nullptr && begun->task == task) {
      problem_.agents.Edit(agent).shift.has_begun = false;
    }
    if (NextTask(agent) == task) problem_.agents.Edit(agent).arrival_is_estimated = true;
    state_.allocation.Drop(agent, task);
  }
  while (!compiler_.AgentsThatBeginWith(id).empty()) {
    const AgentIndex agent = compiler_.AgentsThatBeginWith(id).back();
    std::erase(problem_.agents.Edit(agent).first_stops, id);
    compiler_.Register(agent);
  }
  compiler_.Forget(task);
  ++revision_;  // No Rebuild follows for a task without a crew.
  dirty_tasks_.erase(task);
  stranded_.erase(task);
  planned_cost_.Replace(drop_costs_[task], 0);
  endings_.erase({std::exchange(ends_at_[task], 0), problem_.tasks[task].serial, task});
}

Outlook DispatchRules::OutlookOf(TaskIndex task) const {
  const Request& request = day_.request(task);
  Outlook outlook{.completes = plan_.IsServed(task) && plan_.PlannedJobs(task) == request.jobs.size()};
  if (state_.allocation.crew(task).empty()) return outlook;
  outlook.end = 0;
  for (const AgentIndex agent : state_.allocation.crew(task)) {
    for (const Stay& stay : state_.allocation.stays(agent))
      outlook.end = std::max(outlook.end, stay.task == task ? stay.end : 0);
  }
  return outlook;
}

}  // namespace muster::dispatch
