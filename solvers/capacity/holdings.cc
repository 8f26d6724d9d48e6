#include "solvers/capacity/holdings.h"

#include <algorithm>
#include <iterator>

#include "solvers/base/assert.h"
#include "solvers/capacity/rules/capacity_rules.h"
#include "solvers/problem/candidates.h"

namespace muster::capacity {

Holding Holding::Of(const Task& task, EdgePlace edge) {
  const Edge& terms = task.edges[edge];
  return {.agent = terms.agent, .edge = edge, .gain = GainOf(task, terms), .load = terms.load};
}

Holding Holding::Of(const Task& task, AgentIndex agent) {
  MUSTER_ASSERT(FindEdge(task, agent) != nullptr);
  return Of(task, static_cast<EdgePlace>(FindEdge(task, agent) - task.edges.data()));
}

bool Holdings::Fits(AgentIndex agent, double more) const {
  return LoadFits(load(agent) + more, problem_.agents[agent].room);
}

double Holdings::GainOf(GroupIndex group) const {
  Sum gain;
  for (const TaskIndex task : problem_.groups[group].tasks) gain.Add(of(task).gain);
  return gain.value();
}

void Holdings::Give(TaskIndex task, const Holding& holding) {
  TaskState& state = task_states_[task];
  if (state.held.agent) {
    AgentState& holder = agent_states_[state.held.agent];
    MUSTER_ASSERT(holder.tasks[state.place] == task);
    task_states_[holder.tasks.back()].place = state.place;
    holder.tasks[state.place] = holder.tasks.back();
    holder.tasks.pop_back();
    holder.load.Add(-state.held.load);
    if (holder.tasks.empty()) holder.load = {};
  }
  state.held = holding;
  if (holding.agent) {
    AgentState& holder = agent_states_[holding.agent];
    state.place = static_cast<uint32_t>(holder.tasks.size());
    holder.tasks.push_back(task);
    holder.load.Add(holding.load);
  }
  moved_.insert(task);
}

const News& Holdings::Notice() {
  ClearNews();
  ForgetMark();
  NoticeRemovals();
  agents_.clear();
  for (const AgentIndex agent : problem_.agents.delta().changed) {
    const double capacity = problem_.agents[agent].room;
    const double before = std::exchange(agent_states_[agent].capacity, capacity);
    if (capacity > before) news_.gained_room.insert(agent);
    if (capacity < before) agents_.insert(agent);
  }
  for (const TaskIndex task : problem_.tasks.delta().changed) news_.tasks.insert(task);
  for (const GroupIndex group : problem_.groups.delta().changed) news_.tasks.insert(problem_.groups[group].tasks[0]);
  // Resetting a task may overload its standing agent. The standing allocation fits, so resetting the tasks that this
  // agent has taken since cures that, and may in turn overload others.
  size_t next = 0;
  do {
    for (; next < news_.tasks.size(); ++next) ResetToStanding(news_.tasks[next]);
    for (const AgentIndex agent : agents_) {
      if (Fits(agent, 0)) continue;
      for (const TaskIndex task : tasks(agent)) {
        if (task_states_[task].standing.agent != agent) news_.tasks.insert(task);
      }
    }
    agents_.clear();
  } while (next < news_.tasks.size());
  DropWorthless();
  return news_;
}

void Holdings::ClearNews() {
  news_.tasks.clear();
  news_.groups.clear();
  news_.gained_room.clear();
}

void Holdings::NoticeRemovals() {
  for (const TaskIndex task : problem_.tasks.delta().removed) {
    Release(task);
    task_states_[task].standing = {};
    ++task_states_[task].version;
    moved_.erase(task);
  }
  for (const AgentIndex agent : problem_.agents.delta().removed) {
    while (!tasks(agent).empty()) Drop(tasks(agent).back());
    agent_states_[agent] = {};
    news_.gained_room.erase(agent);
  }
}

void Holdings::ResetToStanding(TaskIndex task) {
  const GroupIndex group = problem_.tasks[task].group;
  if (group && news_.groups.insert(group)) {
    for (const TaskIndex member : problem_.groups[group].tasks) news_.tasks.insert(member);
  }
  const std::span<const AgentIndex> crew = world_.allocation().crew(task);
  const Holding standing = crew.empty() ? Holding() : Holding::Of(problem_.tasks[task], crew[0]);
  TaskState& state = task_states_[task];
  // A task that has left a group, or whose group has changed, may be easier to push out as well.
  const bool regrouped = std::exchange(state.group, group) || group;
  if (regrouped || state.held.agent != standing.agent || state.held.gain != standing.gain ||
      state.held.load != standing.load) {
    Release(task);
  }
  Give(task, standing);
  state.standing = standing;
  ++state.version;
  moved_.erase(task);
  if (standing.agent) agents_.insert(standing.agent);
}

void Holdings::DropWorthless() {
  for (const TaskIndex task : news_.tasks) {
    if (!problem_.tasks[task].group && of(task).gain <= 0) Release(task);
  }
  for (const GroupIndex group : news_.groups) {
    if (GainOf(group) > 0) continue;
    for (const TaskIndex task : problem_.groups[group].tasks) Release(task);
  }
}

void Holdings::Release(TaskIndex task) {
  if (!of(task).agent) return;
  news_.gained_room.insert(of(task).agent);
  Drop(task);
}

void Holdings::CloseOverGroups() {
  groups_.clear();
  for (size_t i = 0; i < moved_.size(); ++i) {  // NOLINT(modernize-loop-convert): it grows.
    const GroupIndex group = problem_.tasks[moved_[i]].group;
    if (!group || !groups_.insert(group)) continue;
    size_t held = 0;
    for (const TaskIndex task : problem_.groups[group].tasks) {
      moved_.insert(task);
      if (of(task).agent) ++held;
    }
    whole_[group] = held == problem_.groups[group].Needed();
  }
}

Holding Holdings::Publishable(TaskIndex task) const {
  const GroupIndex group = problem_.tasks[task].group;
  return !group || whole_[group] ? of(task) : Holding();
}

double Holdings::Advantage() {
  CloseOverGroups();
  Sum advantage;
  for (const TaskIndex task : moved_) advantage.Add(Publishable(task).gain - task_states_[task].standing.gain);
  return advantage.value();
}

void Holdings::Propose(Proposal& proposal) {
  CloseOverGroups();
  agents_.clear();
  for (const TaskIndex task : moved_) {
    const Holding next = Publishable(task);
    const AgentIndex before = std::exchange(task_states_[task].standing, next).agent;
    if (before == next.agent) continue;
    if (before) agents_.insert(before);
    if (next.agent) agents_.insert(next.agent);
  }
  std::vector<TaskIndex> list;
  for (const AgentIndex agent : agents_) {
    list.clear();
    std::ranges::copy_if(tasks(agent), std::back_inserter(list),
                         [&](TaskIndex task) { return task_states_[task].standing.agent == agent; });
    proposal.Assign(agent, list);
  }
  moved_.clear();
  ForgetMark();
}

void Holdings::Mark() {
  const double advantage = Advantage();
  if (advantage <= marked_advantage_) return;
  marked_advantage_ = advantage;
  marked_.clear();
  for (const TaskIndex task : moved_) marked_.emplace_back(task, Publishable(task));
}

const News& Holdings::Rewind() {
  ClearNews();
  if (Advantage() >= marked_advantage_) return news_;
  for (const GroupIndex group : groups_) news_.groups.insert(group);
  for (const TaskIndex task : moved_) {
    news_.tasks.insert(task);
    Give(task, Holding(task_states_[task].standing));
    ++task_states_[task].version;
  }
  for (const auto& [task, holding] : marked_) Give(task, holding);
  return news_;
}

void Holdings::ForgetMark() {
  marked_.clear();
  marked_advantage_ = 0;
}

}  // namespace muster::capacity
