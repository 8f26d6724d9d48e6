#include "solvers/model/rules.h"

#include <algorithm>
#include <utility>

#include "solvers/model/candidates.h"

namespace muster {

void RecordOutcome(State& state, TaskIndex task, Ending ending) {
  const Task& ended = state.problem.tasks[task];
  Outcome outcome{.task = ended.id,
                  .ending = ending,
                  .time = state.problem.now,
                  .release = ended.visible_since,
                  .first_arrival = ended.first_arrival};
  for (const AgentIndex agent : state.allocation.crew(task)) outcome.agents.push_back(state.problem.agents[agent].id);
  std::ranges::sort(outcome.agents);
  state.history.outcomes.push_back(std::move(outcome));
  ++(ending == Ending::kCompleted ? state.history.completed : state.history.expired);
}

void EraseTask(Problem& problem, TaskIndex task) {
  SetEdges(problem, task, {});
  if (const GroupIndex group = problem.tasks[task].group) {
    std::erase(problem.groups.Edit(group).tasks, task);
    problem.groups.Touch(group);
    if (problem.groups[group].tasks.empty()) problem.groups.Remove(group);
  }
  problem.footprint.Replace(problem.tasks[task].footprint, {});
  problem.tasks.Remove(task);
}

}  // namespace muster
