#include "solvers/coalition/incumbent.h"

#include <algorithm>
#include <cmath>

#include "solvers/base/assert.h"
#include "solvers/coalition/rules/team_value.h"

namespace muster {

void Incumbent::Notice() {
  const Problem& problem = world_.problem();
  for (const AgentIndex agent : problem.agents.delta().removed) {
    known_.erase(agent);
    choices_[agent] = {};
  }
  for (const TaskIndex task : problem.tasks.delta().removed) pending_.erase(task);
  for (const AgentIndex agent : problem.agents.delta().changed) {
    if (known_.insert(agent)) choices_[agent] = world_.allocation().current(agent);
    Recheck(agent);
  }
  for (const AgentIndex agent : improved_) {
    if (problem.agents.contains(agent)) Recheck(agent);
  }
  improved_.clear();
  for (const TaskIndex task : problem.tasks.delta().changed) pending_.insert(task);
}

void Incumbent::Recheck(AgentIndex agent) {
  const Problem& problem = world_.problem();
  const std::vector<TaskIndex>& candidacies = problem.agents[agent].candidacies;
  TaskIndex& choice = choices_[agent];
  if (choice && !problem.tasks.contains(choice)) choice = {};
  if (choice && problem.tasks.delta().removed.contains(choice)) choice = world_.allocation().current(agent);
  if (choice && std::ranges::find(candidacies, choice) == candidacies.end()) choice = {};
  for (const TaskIndex task : {choice, world_.allocation().current(agent)}) {
    if (task) pending_.insert(task);
  }
}

void Incumbent::Choose(AgentIndex agent, TaskIndex task) {
  MUSTER_ASSERT(!task || std::ranges::count(world_.problem().agents[agent].candidacies, task) == 1);
  if (choices_[agent] == task) return;
  for (const TaskIndex touched : {choices_[agent], task, best(agent)}) {
    if (touched) pending_.insert(touched);
  }
  choices_[agent] = task;
}

bool Incumbent::Consider(uint64_t& work) {
  bool adopted = false;
  for (const TaskIndex task : pending_) {
    if (seen_.contains(task) || !Gains(task, work)) continue;
    Adopt();
    adopted = true;
  }
  pending_.clear();
  seen_.clear();
  return adopted;
}

bool Incumbent::Gains(TaskIndex start, uint64_t& work) {
  // A gain this small, relative to the values, may be a rounding error.
  constexpr double kLeastGain = 1e-13;
  double gain = 0;
  double scale = 0;
  seen_.insert(start);
  component_.assign(1, start);
  for (size_t next = 0; next < component_.size(); ++next) {  // NOLINT(modernize-loop-convert): the component grows.
    const TaskIndex task = component_[next];
    const std::vector<Edge>& edges = world_.problem().tasks[task].edges;
    work += edges.size();
    chosen_team_.clear();
    best_team_.clear();
    for (uint32_t i = 0; i < edges.size(); ++i) {
      const TaskIndex chosen = choice(edges[i].agent);
      const TaskIndex held = best(edges[i].agent);
      if (chosen == task) chosen_team_.push_back(i);
      if (held == task) best_team_.push_back(i);
      if ((chosen == task) == (held == task)) continue;
      const TaskIndex other = chosen == task ? held : chosen;
      if (other && seen_.insert(other)) component_.push_back(other);
    }
    const TeamValue& value = world_.ValueOf(task);
    const double held_value = value(best_team_);
    gain += value(chosen_team_) - held_value;
    scale += std::abs(held_value);
  }
  return gain > kLeastGain * scale;
}

void Incumbent::Adopt() {
  for (const TaskIndex task : component_) {
    const std::vector<Edge>& edges = world_.problem().tasks[task].edges;
    chosen_team_.clear();
    for (uint32_t i = 0; i < edges.size(); ++i) {
      if (best(edges[i].agent) == task) SetBest(edges[i].agent, {});
      if (choice(edges[i].agent) == task) chosen_team_.push_back(i);
    }
    if (!world_.ValueOf(task).Allows(chosen_team_)) continue;
    for (const uint32_t member : chosen_team_) SetBest(edges[member].agent, task);
  }
}

void Incumbent::SetBest(AgentIndex agent, TaskIndex task) {
  improved_.insert(agent);
  bests_[agent] = task;
}

void Incumbent::Propose(Proposal& proposal) {
  for (const AgentIndex agent : improved_) {
    if (bests_[agent] != world_.allocation().current(agent)) proposal.Assign(agent, bests_[agent]);
  }
  improved_.clear();
}

}  // namespace muster
