#include "solvers/problem/pins.h"

#include <algorithm>

#include "solvers/base/assert.h"

namespace muster {

bool IsPinned(const Problem& problem, AgentIndex agent, TaskIndex task) {
  const std::vector<TaskIndex>& pins = problem.agents[agent].pins;
  return std::ranges::find(pins, task) != pins.end();
}

bool HasCallersPin(const Problem& problem, AgentIndex agent) {
  return std::ranges::any_of(problem.agents[agent].pins, [&](TaskIndex task) {
    return std::ranges::binary_search(problem.tasks[task].pinned, problem.agents[agent].id);
  });
}

void Pin(Problem& problem, AgentIndex agent, TaskIndex task) {
  MUSTER_ASSERT(problem.traits.TakesSeveralPins() ? !IsPinned(problem, agent, task)
                                                  : problem.agents[agent].pins.empty());
  problem.agents.Annotate(agent).pins.push_back(task);
  problem.tasks.Annotate(task).pins.push_back(agent);
  problem.agents.Touch(agent);
  problem.tasks.Touch(task);
}

void Unpin(Problem& problem, AgentIndex agent, TaskIndex task) {
  if (std::erase(problem.agents.Annotate(agent).pins, task) == 0) return;
  std::erase(problem.tasks.Annotate(task).pins, agent);
  Task& unpinned = problem.tasks.Edit(task);
  if (std::erase(unpinned.pinned, problem.agents[agent].id) > 0 && unpinned.pinned.empty()) unpinned.force_pins = false;
  problem.agents.Touch(agent);
  problem.tasks.Touch(task);
}

}  // namespace muster
