#include "solvers/problem/pins.h"

#include <algorithm>

namespace muster {

bool IsPinned(const Problem& problem, AgentIndex agent, TaskIndex task) {
  const std::vector<TaskIndex>& pins = problem.agents[agent].pins;
  return std::ranges::find(pins, task) != pins.end();
}

void Pin(Problem& problem, AgentIndex agent, TaskIndex task) {
  problem.agents.Annotate(agent).pins.push_back(task);
  problem.tasks.Annotate(task).pins.push_back(agent);
  problem.agents.Touch(agent);
  problem.tasks.Touch(task);
}

void Unpin(Problem& problem, AgentIndex agent, TaskIndex task) {
  if (std::erase(problem.agents.Annotate(agent).pins, task) == 0) return;
  std::erase(problem.tasks.Annotate(task).pins, agent);
  std::erase(problem.tasks.Edit(task).pinned, problem.agents[agent].id);
  problem.agents.Touch(agent);
  problem.tasks.Touch(task);
}

}  // namespace muster
