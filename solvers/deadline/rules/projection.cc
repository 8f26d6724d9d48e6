#include "solvers/deadline/rules/projection.h"

#include <algorithm>

#include "solvers/deadline/rules/late_work.h"
#include "solvers/deadline/rules/overrun.h"

namespace muster {

void Projection::Play(const IndexSet<TaskIndex>& changed) {
  const Problem& problem = state_.problem;
  Gather(changed);
  wasted_.clear();
  for (const TaskIndex index : tasks_) {
    const Task& task = problem.tasks[index];
    const bool awaits_report = outlooks_[index].awaits_report;
    states_[index] = {.work = Worksite(problem, index, task.workload, task.measured_at),
                      .outlook = outlooks_[index],
                      .cut_off = CutOff(problem, index, outlooks_[index]),
                      .over = awaits_report};
    if (awaits_report) continue;
    events_.push({std::max(states_[index].cut_off, problem.now), Kind::kDeadline, task.key, index.slot()});
  }
  for (const AgentIndex agent : agents_) {
    RouteCursor& route = routes_[agent];
    route.stays.assign(state_.allocation.stays(agent).begin(), state_.allocation.stays(agent).end());
    route.at = 0;
    route.place = problem.agents[agent].location;
    const Stay& first = route.stays[0];
    const bool may_serve = problem.MayServe(agent, first.task);
    if (may_serve && outlooks_[first.task].awaits_report && first.start <= problem.now) {
      route.place = problem.TravellerOf(agent).Reached(route.place, problem.tasks[first.task].location);
      HeadOn(agent, Overrun::At(problem.now, outlooks_[first.task].end).departure);
    } else if (!may_serve || first.start > std::max(states_[first.task].cut_off, problem.now)) {
      wasted_.push_back({agent, first.task});
    } else {
      events_.push({first.start, Kind::kArrival, problem.agents[agent].key, agent.slot()});
    }
  }
  if (!wasted_.empty()) events_ = {};
  while (!events_.empty()) {
    const Event event = events_.top();
    events_.pop();
    if (event.kind == Kind::kArrival) {
      Arrive(AgentIndex(event.slot), event.time);
      continue;
    }
    const TaskIndex task(event.slot);
    if (states_[task].over) continue;
    if (event.kind == Kind::kDeadline) {
      End(task, event.time, false);
    } else if (event.time == std::max(states_[task].work.Finish(), problem.now)) {  // Else a later arrival changed it.
      End(task, event.time, true);
    }
  }
}

void Projection::Gather(const IndexSet<TaskIndex>& changed) {
  agents_.clear();
  tasks_.clear();
  for (const TaskIndex task : changed) tasks_.insert(task);
  for (size_t next = 0; next < tasks_.size(); ++next) {  // NOLINT(modernize-loop-convert): the set grows.
    for (const AgentIndex agent : state_.allocation.crew(tasks_[next])) {
      if (!agents_.insert(agent)) continue;
      for (const Stay& stay : state_.allocation.stays(agent)) tasks_.insert(stay.task);
    }
  }
}

void Projection::Arrive(AgentIndex agent, Seconds time) {
  const Problem& problem = state_.problem;
  RouteCursor& route = routes_[agent];
  const TaskIndex index = route.stays[route.at].task;
  const Task& task = problem.tasks[index];
  TaskState& progress = states_[index];
  const bool too_late = time >= progress.cut_off && progress.work.RemainingAt(time) > kWorkTolerance;
  const bool was_there = route.at == 0 && time < problem.now;
  if (progress.over && !problem.agents[agent].pins.empty()) {
    route.stays[0].end = time;  // It is kept on its way until the task is over.
    return;
  }
  if (!was_there && (progress.over || too_late)) {
    // Without this stay the agent would have gone elsewhere earlier, so the rest cannot be played yet.
    wasted_.push_back({agent, index});
    events_ = {};
    return;
  }
  route.stays[route.at].start = time;
  route.place = problem.TravellerOf(agent).Reached(route.place, task.location);
  progress.work.Join(agent, time);
  const Seconds finish = std::max(progress.work.Finish(), problem.now);
  if (finish <= progress.cut_off) events_.push({finish, Kind::kFinish, task.key, index.slot()});
}

void Projection::End(TaskIndex task, Seconds time, bool completes) {
  TaskState& progress = states_[task];
  const size_t wasted = wasted_.size();
  for (const AgentIndex agent : progress.work.members()) {
    if (time > state_.problem.LeaveBy(agent, task, routes_[agent].place)) wasted_.push_back({agent, task});
  }
  if (wasted_.size() > wasted) {
    events_ = {};
    return;
  }
  if (time >= kNoDeadline) time = kNever;
  progress.over = true;
  progress.outlook = {.completes = completes && time < kNever, .end = time};
  for (const AgentIndex agent : progress.work.members()) {
    routes_[agent].stays[routes_[agent].at].end = time;
    HeadOn(agent, time);
  }
}

void Projection::HeadOn(AgentIndex agent, Seconds time) {
  const Problem& problem = state_.problem;
  RouteCursor& route = routes_[agent];
  while (++route.at < route.stays.size()) {
    const TaskIndex task = route.stays[route.at].task;
    const Seconds arrival = time + problem.Trip(agent, route.place, task);
    if (!states_[task].over && arrival <= states_[task].cut_off) {
      events_.push({arrival, Kind::kArrival, problem.agents[agent].key, agent.slot()});
      return;
    }
    wasted_.push_back({agent, task});
  }
}

}  // namespace muster
