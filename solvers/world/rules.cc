#include "solvers/world/rules.h"

#include <algorithm>
#include <utility>

#include "solvers/problem/candidates.h"
#include "solvers/problem/pins.h"

namespace muster {

void RecordOutcome(State& state, TaskIndex task, Ending ending) {
  const Task& ended = state.problem.tasks[task];
  Outcome outcome{.task = ended.id,
                  .ending = ending,
                  .time = state.problem.now,
                  .release = ended.visible_since,
                  .first_arrival = ended.first_arrival};
  for (const auto crew : {state.allocation.crew(task), state.allocation.fixed_crew(task)}) {
    for (const AgentIndex agent : crew) outcome.agents.push_back(state.problem.agents[agent].id);
  }
  // With schedules, those that have done their parts have left the crew, and the others may not have come yet.
  if (!ended.services.empty() && ending == Ending::kCompleted) {
    outcome.agents.clear();
    for (const Service& service : ended.services) outcome.agents.push_back(service.agent);
  }
  std::ranges::sort(outcome.agents);
  state.history.outcomes.push_back(std::move(outcome));
  ++(ending == Ending::kCompleted ? state.history.completed : state.history.expired);
}

void PlanHomecoming(State& state, AgentIndex agent) {
  const Problem& problem = state.problem;
  const Agent& idler = problem.agents[agent];
  const bool is_homeward = !problem.traits.has_schedules && idler.table != nullptr && idler.base &&
                           !idler.unavailable && !state.allocation.current(agent);
  state.homecomings.Set(problem, agent,
                        is_homeward ? idler.located_at + problem.Travel(agent, idler.location, idler.base) : kNever);
}

void EraseTask(Problem& problem, TaskIndex task) {
  SetEdges(problem, task, {});
  ClearOffers(problem, task);
  while (!problem.tasks[task].pins.empty()) Unpin(problem, problem.tasks[task].pins.back(), task);
  if (const GroupIndex group = problem.tasks[task].group) {
    std::erase(problem.groups.Edit(group).tasks, task);
    problem.groups.Touch(group);
    if (problem.groups[group].tasks.empty()) problem.groups.Remove(group);
  }
  problem.footprint.Replace(problem.tasks[task].footprint, {});
  problem.tasks.Remove(task);
}

}  // namespace muster
