#include "solvers/capacity/auto/working_allocation.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solvers/base/assert.h"
#include "solvers/base/prefetch.h"
#include "solvers/capacity/rules/capacity_rules.h"

namespace muster::capacity {

void WorkingAllocation::Read(AgentIndex agent) {
  agents_[agent].capacity = problem_.agents.contains(agent) ? problem_.agents[agent].room : 0;
}

void WorkingAllocation::PrefetchTasks(std::span<const TaskIndex> tasks) const {
  Prefetch(tasks_, tasks);
  for (const TaskIndex task : FewOf(tasks)) Prefetch(links(task));
}

const WorkingAllocation::TaskDelta& WorkingAllocation::Read(TaskIndex task) {
  MUSTER_ASSERT(trial_.empty());
  TaskState& task_state = tasks_[task];
  delta_.held = task_state.held;
  delta_.group = task_state.group;
  delta_.old_edges.clear();
  delta_.new_edges.clear();
  const Task* source = problem_.tasks.contains(task) ? &problem_.tasks[task] : nullptr;
  const bool is_held = source != nullptr && !world_.allocation().crew(task).empty();
  const Holding held = is_held ? Holding::Of(*source, world_.allocation().crew(task)[0]) : Holding();
  const GroupIndex group = source == nullptr ? GroupIndex() : source->group;
  if (group || task_state.group || held.agent != task_state.held.agent || held.load != task_state.held.load) {
    Set(task, {});
    task_state.group = group;
    Set(task, held);
  }
  task_state.held = held;
  if (source != nullptr && std::ranges::equal(source->edges, task_state.links, {}, &Edge::agent, &Link::agent)) {
    UpdateEdges(*source, task_state);
  } else {
    Relink(task, task_state);
  }
  return delta_;
}

void WorkingAllocation::UpdateEdges(const Task& source, TaskState& task_state) {
  for (EdgePlace position = 0; position < task_state.links.size(); ++position) {
    Link& link = task_state.links[position];
    const Holding terms = Holding::Of(source, position);
    if (terms.gain == link.gain && terms.load == link.load) continue;
    delta_.old_edges.push_back({link.agent, position, link.gain, link.load});
    delta_.new_edges.push_back(terms);
    AgentEdge& edge = agents_[link.agent].edges[link.place];
    edge.gain = link.gain = terms.gain;
    edge.load = link.load = terms.load;
  }
}

void WorkingAllocation::Relink(TaskIndex task, TaskState& task_state) {
  former_links_ = task_state.links;
  for (const Link& link : former_links_) agents_[link.agent].former_place = link.place + 1;
  task_state.links.clear();
  if (problem_.tasks.contains(task)) {
    const Task& source = problem_.tasks[task];
    task_state.links.reserve(source.edges.size());
    for (EdgePlace edge = 0; edge < source.edges.size(); ++edge)
      task_state.links.push_back(AddOrUpdateEdge(task, Holding::Of(source, edge)));
  }
  for (const Link& link : former_links_) {
    if (std::exchange(agents_[link.agent].former_place, 0) != 0) RemoveEdge(link);
  }
}

WorkingAllocation::Link WorkingAllocation::AddOrUpdateEdge(TaskIndex task, const Holding& terms) {
  AgentState& agent_state = agents_[terms.agent];
  const bool is_new = agent_state.former_place == 0;
  const uint32_t place =
      is_new ? static_cast<uint32_t>(agent_state.edges.size()) : std::exchange(agent_state.former_place, 0) - 1;
  AgentEdge& edge = is_new ? agent_state.edges.emplace_back() : agent_state.edges[place];
  if (is_new || edge.gain != terms.gain || edge.load != terms.load) {
    if (!is_new) delta_.old_edges.push_back({terms.agent, edge.position, edge.gain, edge.load});
    delta_.new_edges.push_back(terms);
  }
  edge = {task, terms.edge, terms.gain, terms.load};
  return {terms.agent, place, terms.gain, terms.load};
}

void WorkingAllocation::RemoveEdge(const Link& link) {
  std::vector<AgentEdge>& edges = agents_[link.agent].edges;
  AgentEdge& edge = edges[link.place];
  delta_.old_edges.push_back({link.agent, edge.position, edge.gain, edge.load});
  if (&edge != &edges.back()) {
    edge = edges.back();
    tasks_[edge.task].links[edge.position].place = link.place;
  }
  edges.pop_back();
}

bool WorkingAllocation::Fits(AgentIndex agent, double more) const {
  return LoadFits(load(agent) + more, capacity(agent));
}

void WorkingAllocation::Set(TaskIndex task, const Holding& holding) {
  TaskState& task_state = tasks_[task];
  if (task_state.held.agent) {
    AgentState& agent_state = agents_[task_state.held.agent];
    MUSTER_ASSERT(agent_state.tasks[task_state.place] == task);
    tasks_[agent_state.tasks.back()].place = task_state.place;
    agent_state.tasks[task_state.place] = agent_state.tasks.back();
    agent_state.tasks.pop_back();
    agent_state.load.Add(-task_state.held.load);
    if (agent_state.tasks.empty()) agent_state.load = {};
    if (task_state.group) {
      GroupState& group_state = groups_[task_state.group];
      group_state.group_gain.Add(-task_state.held.gain);
      if (--group_state.served == 0) group_state.group_gain = {};
    }
  }
  task_state.held = holding;
  if (!holding.agent) return;
  AgentState& agent_state = agents_[holding.agent];
  task_state.place = static_cast<uint32_t>(agent_state.tasks.size());
  agent_state.tasks.push_back(task);
  agent_state.load.Add(holding.load);
  if (!task_state.group) return;
  ++groups_[task_state.group].served;
  groups_[task_state.group].group_gain.Add(holding.gain);
}

void WorkingAllocation::Give(TaskIndex task, const Holding& holding) {
  MUSTER_ASSERT(!holding.agent ||
                (holding.edge < links(task).size() && links(task)[holding.edge].agent == holding.agent));
  TaskState& task_state = tasks_[task];
  if (task_state.held.agent == holding.agent) return;
  if (task_state.move == 0) {
    trial_.push_back({task, task_state.held});
    task_state.move = static_cast<uint32_t>(trial_.size());
  }
  Set(task, holding);
}

void WorkingAllocation::Drop(GroupIndex group) {
  if (served(group) == 0) return;
  for (const TaskIndex task : problem_.groups[group].tasks) Give(task, {});
}

const Holding& WorkingAllocation::origin(TaskIndex task) const {
  const TaskState& task_state = tasks_[task];
  return task_state.move == 0 ? task_state.held : trial_[task_state.move - 1].from;
}

bool WorkingAllocation::TrialImproves() const {
  Sum gain;
  double magnitude = 0;
  for (const auto& [task, from] : trial_) {
    const Holding& to = of(task);
    if (to.agent == from.agent) continue;
    if (to.agent && !Fits(to.agent, 0)) return false;
    const GroupIndex index = group(task);
    if (index && served(index) != 0 && served(index) != problem_.groups[index].Needed()) return false;
    gain.Add(to.gain);
    gain.Add(-from.gain);
    magnitude += std::abs(to.gain) + std::abs(from.gain) + problem_.tasks[task].delay_cost;
  }
  return gain.value() > 1e-15 * magnitude;
}

void WorkingAllocation::Keep() {
  MUSTER_ASSERT(TrialImproves());
  for (const Move& move : trial_) {
    tasks_[move.task].move = 0;
    unproposed_.insert(move.task);
  }
  trial_.clear();
}

void WorkingAllocation::Undo() {
  for (const Move& move : trial_) {
    tasks_[move.task].move = 0;
    Set(move.task, move.from);
  }
  trial_.clear();
}

void WorkingAllocation::Propose(Proposal& proposal) {
  MUSTER_ASSERT(trial_.empty());
  for (const TaskIndex task : unproposed_) {
    const std::span<const AgentIndex> crew = world_.allocation().crew(task);
    const AgentIndex before = crew.empty() ? AgentIndex() : crew[0];
    if (before == of(task).agent) continue;
    for (const AgentIndex agent : {before, of(task).agent}) {
      if (agent && !proposal.agents().contains(agent)) proposal.Assign(agent, tasks(agent));
    }
  }
  unproposed_.clear();
}

}  // namespace muster::capacity
