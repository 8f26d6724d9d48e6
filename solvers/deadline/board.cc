#include "solvers/deadline/board.h"

#include <utility>
#include <vector>

#include "solvers/deadline/rules/late_work.h"

namespace muster {

void Board::Notice() {
  const Problem& problem = world_.problem();
  for (const AgentIndex agent : problem.agents.delta().removed) Enter(agent, false);
  if (std::exchange(noticed_at_, problem.now) != problem.now) {
    for (const AgentIndex agent : std::vector(homeward_.begin(), homeward_.end())) Enter(agent, true);
  }
  for (const TaskIndex task : problem.tasks.delta().removed) Enter(task, false);
  for (const TaskIndex task : problem.tasks.delta().changed) Enter(task, IsOpen(task));
  for (const AgentIndex agent : problem.agents.delta().changed) {
    Enter(agent, !world_.allocation().current(agent));
    // The rules tell when a task starts to need help, but not when it needs less.
    for (const Stay& stay : world_.allocation().stays(agent)) Enter(stay.task, IsOpen(stay.task));
  }
}

std::optional<Seconds> Board::TripInTime(AgentIndex agent, TaskIndex task) const {
  const Problem& problem = world_.problem();
  if (problem.agents[agent].work_rate <= 0 && problem.tasks[task].workload > 0) return std::nullopt;
  const Seconds trip = problem.Trip(agent, world_.Position(agent), task);
  if (problem.now + trip > CutOff(world_, task)) return std::nullopt;
  return trip;
}

void Board::Allocate(AgentIndex agent, TaskIndex task, Proposal& proposal) {
  proposal.Assign(agent, task);
  free_.erase(agent);
  homeward_.erase(agent);
  fresh_agents_.erase(agent);
  open_.erase(task);
  fresh_tasks_.erase(task);
  stranded_.erase(task);
}

bool Board::ReleaseStranded(Proposal& proposal, absl::FunctionRef<void(TaskIndex, AgentIndex)> on_release) {
  bool released = false;
  std::vector<TaskIndex> route;
  for (const TaskIndex task : std::vector(stranded_.begin(), stranded_.end())) {
    const bool is_open = IsOpen(task);
    Enter(task, is_open);
    if (!is_open) continue;
    for (const AgentIndex agent : world_.allocation().crew(task)) {
      if (IsBoundTo(world_, agent, task)) continue;
      route.clear();  // What is left of a route that another solver planned.
      for (const Stay& stay : world_.allocation().stays(agent)) {
        if (!IsOpen(stay.task) || IsBoundTo(world_, agent, stay.task)) route.push_back(stay.task);
      }
      proposal.Assign(agent, route);
      Enter(agent, route.empty());
      on_release(task, agent);
      released = true;
    }
  }
  stranded_.clear();
  return released;
}

void Board::Enter(AgentIndex agent, bool is_free) {
  ++agent_stamps_[agent];
  homeward_.erase(agent);
  if (is_free) {
    const std::optional<Location>& base = world_.problem().agents[agent].base;
    if (base && world_.Position(agent) != base) homeward_.insert(agent);
    free_.insert(agent);
    fresh_agents_.insert(agent);
  } else {
    free_.erase(agent);
    fresh_agents_.erase(agent);
  }
}

void Board::Enter(TaskIndex task, bool is_open) {
  ++task_stamps_[task];
  stranded_.erase(task);
  if (is_open) {
    open_.insert(task);
    fresh_tasks_.insert(task);
    if (!world_.allocation().crew(task).empty()) stranded_.insert(task);
  } else {
    open_.erase(task);
    fresh_tasks_.erase(task);
  }
}

bool Board::IsOpen(TaskIndex task) const {
  const Outlook outlook = world_.OutlookOf(task);
  return !outlook.completes && !outlook.awaits_report;
}

}  // namespace muster
