#include "solvers/untimed/edge_builder.h"

#include <algorithm>

#include "solvers/capacity/rules/capacity_rules.h"
#include "solvers/problem/candidates.h"
#include "solvers/problem/demand.h"
#include "solvers/problem/pins.h"

namespace muster {

void EdgeBuilder::AfterUpdate(AgentIndex agent) {
  finder_.AfterUpdate(agent);
  agents_.insert(agent);
}

void EdgeBuilder::AfterUpdate(TaskIndex task) {
  finder_.AfterUpdate(task);
  tasks_.insert(task);
}

void EdgeBuilder::BeforeRemove(AgentIndex agent) {
  finder_.BeforeRemove(agent);
  const Agent& leaver = problem_.agents[agent];
  for (const auto* tasks : {&leaver.candidacies, &leaver.listings, &leaver.pins}) {
    for (const TaskIndex task : *tasks) tasks_.insert(task);
  }
  while (!allocation_.fixed_tasks(agent).empty()) {
    AfterUpdate(allocation_.fixed_tasks(agent).back());
    allocation_.Unfix(agent, allocation_.fixed_tasks(agent).back());
  }
  agents_.erase(agent);
}

void EdgeBuilder::BeforeRemove(TaskIndex task) {
  finder_.BeforeRemove(task);
  for (const AgentIndex agent : problem_.tasks[task].pins) AfterUpdate(agent);
  while (!allocation_.fixed_crew(task).empty()) {
    AfterUpdate(allocation_.fixed_crew(task).back());
    allocation_.Unfix(allocation_.fixed_crew(task).back(), task);
  }
  tasks_.erase(task);
  recrewed_.erase(task);
}

void EdgeBuilder::AfterRecrewing(TaskIndex task) {
  if (SwitchingCost(1) > 0) recrewed_.insert(task);
}

void EdgeBuilder::Refresh(IndexSet<TaskIndex>& changed, IndexSet<TaskIndex>& recrewed) {
  // Each round but the last lets a pin lapse.
  do {
    for (const AgentIndex agent : agents_) Review(agent);
    agents_.clear();
    finder_.Refresh(tasks_);
    for (const TaskIndex task : tasks_) {
      FollowPins(task);
      changed.insert(task);
    }
    tasks_.clear();
  } while (!agents_.empty());

  for (const AgentIndex agent : loaded_) {
    const double room = std::max(0.0, problem_.agents[agent].capacity - PinnedLoad(agent));
    if (std::exchange(problem_.agents.Annotate(agent).room, room) != room) problem_.agents.Touch(agent);
  }
  loaded_.clear();
  for (const TaskIndex task : recrewed_) {
    if (!changed.contains(task)) recrewed.insert(task);
  }
  recrewed_.clear();
}

void EdgeBuilder::Reshape(TaskIndex index, double share) {
  const Task& task = problem_.tasks[index];
  const double weight = problem_.tiers.weight(task.tier);
  const double bonus = allocation_.crew(index).empty() ? 0 : SwitchingCost(share);
  shown_.clear();
  edges_.clear();
  for (uint32_t i = 0; i < task.offers.size() && !IsFull(task); ++i) {
    Edge edge = task.offers[i];
    // The matcher has left out those that may not serve.
    if ((task.lists_offers || !task.pins.empty()) && !Shows(edge.agent, index)) continue;
    if (bonus > 0 &&
        (IsCapacity() ? allocation_.crew(index)[0] == edge.agent : allocation_.current(edge.agent) == index)) {
      edge.value += bonus;
    }
    if (weight != 1) edge.value = weight * (edge.value + task.delay_cost) - task.delay_cost;
    shown_.push_back(i);
    edges_.push_back(edge);
  }
  if (edges_ != task.edges) SetEdges(problem_, index, edges_);
}

double EdgeBuilder::SwitchingCost(double share) const {
  return problem_.config.solver.switching_cost.value_or(problem_.switching_share * std::max(0.0, share));
}

bool EdgeBuilder::IsFull(const Task& task) const {
  return !task.pins.empty() && (IsCapacity() || (task.demand.value && task.pins.size() >= MaxTeam(task.demand)));
}

bool EdgeBuilder::Shows(AgentIndex agent, TaskIndex task) const {
  return problem_.MayServe(agent, task) && !IsPinned(problem_, agent, task);
}

double EdgeBuilder::PinnedLoad(AgentIndex agent) const {
  double load = 0;
  for (const TaskIndex task : problem_.agents[agent].pins) {
    if (const Edge* offer = FindOffer(problem_.tasks[task], agent)) load += offer->load;
  }
  return load;
}

bool EdgeBuilder::Keeps(AgentIndex agent, TaskIndex index) const {
  const Task& task = problem_.tasks[index];
  if (FindOffer(task, agent) == nullptr || !problem_.MayServe(agent, index)) return false;
  if (IsCapacity()) return LoadFits(PinnedLoad(agent), problem_.agents[agent].capacity);
  return !task.demand.value || task.pins.size() <= MaxTeam(task.demand);
}

void EdgeBuilder::Review(AgentIndex agent) {
  if (IsCapacity()) loaded_.insert(agent);
  const Agent& reviewed = problem_.agents[agent];
  for (const auto tasks : {std::span(reviewed.pins), allocation_.fixed_tasks(agent)}) {
    for (const TaskIndex task : tasks) AfterUpdate(task);
  }
  for (const TaskIndex index : reviewed.listings) {
    const Task& task = problem_.tasks[index];
    if (!tasks_.contains(index) && !IsFull(task) && Shows(agent, index) != (FindEdge(task, agent) != nullptr)) {
      tasks_.insert(index);
    }
  }
}

void EdgeBuilder::FollowPins(TaskIndex task) {
  const std::vector<AgentIndex>& pins = problem_.tasks[task].pins;
  for (size_t i = pins.size(); i-- > 0;) {
    const AgentIndex agent = pins[i];
    if (IsCapacity()) loaded_.insert(agent);
    if (Keeps(agent, task)) continue;
    Unpin(problem_, agent, task);
    AfterUpdate(agent);
  }
  // An agent that is let go stays where it is, for the rules and then the solver to judge.
  for (size_t i = allocation_.fixed_crew(task).size(); i-- > 0;) {
    const AgentIndex agent = allocation_.fixed_crew(task)[i];
    if (IsPinned(problem_, agent, task)) continue;
    allocation_.Unfix(agent, task);
    if (IsCapacity() ? !allocation_.crew(task).empty() : !allocation_.stays(agent).empty()) continue;
    std::vector<Stay> stays(allocation_.stays(agent).begin(), allocation_.stays(agent).end());
    stays.push_back({.task = task});
    allocation_.Set(agent, stays);
  }
  for (const AgentIndex agent : pins) {
    if (std::ranges::count(allocation_.fixed_crew(task), agent) == 0) allocation_.Fix(agent, task);
  }
}

}  // namespace muster
