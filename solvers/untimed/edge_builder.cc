#include "solvers/untimed/edge_builder.h"

#include <algorithm>

#include "solvers/problem/candidates.h"
#include "solvers/problem/demand.h"
#include "solvers/problem/pins.h"
#include "solvers/untimed/load.h"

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
  if (SwitchingCost(problem_.tasks[task], 1) > 0) recrewed_.insert(task);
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
  const double bonus = allocation_.crew(index).empty() ? 0 : SwitchingCost(task, share);
  shown_.clear();
  edges_.clear();
  const size_t offers = IsFull(task) ? 0 : task.offers.size();
  for (uint32_t i = 0; i < offers; ++i) {
    Edge edge = task.offers[i];
    // The finder has left out those that may not serve.
    if ((task.lists_offers || !task.pins.empty()) && !Shows(edge.agent, index)) continue;
    if (bonus > 0 && (problem_.traits.has_single_agent_tasks ? allocation_.crew(index)[0] == edge.agent
                                                             : allocation_.current(edge.agent) == index)) {
      edge.value += bonus;
    }
    if (weight != 1) edge.value = weight * (edge.value + task.delay_cost) - task.delay_cost;
    shown_.push_back(i);
    edges_.push_back(edge);
  }
  if (edges_ != task.edges) SetEdges(problem_, index, edges_);
}

// By default: the solver's share of the worth, or if that is more, what noise in the positions of two standing
// candidates could make of their trips.
double EdgeBuilder::SwitchingCost(const Task& task, double share) const {
  if (problem_.config.solver.switching_cost) return *problem_.config.solver.switching_cost;
  double noise = 0;
  for (const Edge& offer :
       has_standing_agents_&& task.demand.value ? std::span(task.offers) : std::span<const Edge>()) {
    if (problem_.agents[offer.agent].is_standing) noise = std::max(noise, problem_.NoiseSeconds(offer.agent));
  }
  return std::max(problem_.switching_share * std::max(0.0, share), noise > 0 ? 2 * noise * TravelCost(task.demand) : 0);
}

// The tier guard holds a group as a whole, and the solver then has no say in any of its tasks.
bool EdgeBuilder::IsFull(const Task& task) const {
  if (task.group && held_groups_.contains(task.group)) return true;
  return !task.pins.empty() &&
         (problem_.traits.has_single_agent_tasks || (task.demand.value && task.pins.size() >= MaxTeam(task.demand)));
}

void EdgeBuilder::FollowHolds(GroupIndex group) {
  const std::vector<TaskIndex>& members = problem_.groups[group].tasks;
  const bool is_held =
      std::ranges::any_of(members, [this](TaskIndex task) { return !problem_.tasks[task].pins.empty(); });
  is_held ? void(held_groups_.insert(group)) : held_groups_.erase(group);
  for (const TaskIndex task : members) tasks_.insert(task);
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
  if (problem_.traits.has_capacities) return LoadFits(PinnedLoad(agent), problem_.agents[agent].capacity);
  return !task.demand.value || task.pins.size() <= MaxTeam(task.demand);
}

void EdgeBuilder::Review(AgentIndex agent) {
  if (problem_.traits.has_capacities) loaded_.insert(agent);
  const Agent& reviewed = problem_.agents[agent];
  has_standing_agents_ |= reviewed.is_standing;
  // The switching costs of its tasks have to cover its noise before it can displace anybody.
  if (!std::exchange(was_standing_[agent], reviewed.is_standing) && reviewed.is_standing) {
    for (const TaskIndex task : reviewed.candidacies) recrewed_.insert(task);
  }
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
    if (problem_.traits.has_capacities) loaded_.insert(agent);
    if (Keeps(agent, task)) continue;
    Unpin(problem_, agent, task);
    AfterUpdate(agent);
  }
  // An agent that is let go stays where it is, for the rules and then the solver to judge.
  for (size_t i = allocation_.fixed_crew(task).size(); i-- > 0;) {
    const AgentIndex agent = allocation_.fixed_crew(task)[i];
    if (IsPinned(problem_, agent, task)) continue;
    allocation_.Unfix(agent, task);
    if (problem_.traits.has_single_agent_tasks && !allocation_.crew(task).empty()) continue;
    if (!problem_.traits.has_capacities && !allocation_.stays(agent).empty()) continue;
    std::vector<Stay> stays(allocation_.stays(agent).begin(), allocation_.stays(agent).end());
    stays.push_back({.task = task});
    allocation_.Set(agent, stays);
  }
  for (const AgentIndex agent : pins) {
    if (std::ranges::count(allocation_.fixed_crew(task), agent) == 0) allocation_.Fix(agent, task);
  }
}

}  // namespace muster
