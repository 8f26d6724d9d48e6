#include "solvers/coalition/nodes/links.h"

#include <utility>

#include "solvers/base/assert.h"

namespace muster::nodes {

void Links::Notice() {
  added_.clear();
  changed_agents_.clear();
  for (const AgentIndex agent : problem_.agents.delta().removed) {
    for (const LinkIndex link : std::exchange(of_agent_[agent], {})) slots_[link].link.agent = {};
  }
  for (const TaskIndex task : problem_.tasks.delta().removed) {
    for (const LinkIndex link : std::exchange(of_task_[task], {})) Drop(link);
  }
  for (const TaskIndex task : changed_tasks()) Relink(task);
  for (const AgentIndex agent : problem_.agents.delta().changed) changed_agents_.insert(agent);
}

void Links::Relink(TaskIndex task) {
  const std::vector<LinkIndex> before = std::exchange(of_task_[task], {});
  for (const LinkIndex link : before) {
    if (const AgentIndex agent = slots_[link].link.agent) former_[agent] = link;
  }
  for (const Edge& edge : problem_.tasks[task].edges) {
    const LinkIndex kept = std::exchange(former_[edge.agent], {});
    of_task_[task].push_back(kept ? kept : Add(edge.agent, task));
  }
  for (const LinkIndex link : before) {
    const AgentIndex agent = slots_[link].link.agent;
    if (!agent || std::exchange(former_[agent], {})) Drop(link);
  }
}

LinkIndex Links::Add(AgentIndex agent, TaskIndex task) {
  LinkIndex link(slots_.size());
  if (!free_.empty()) {
    link = free_.back();
    free_.pop_back();
  }
  const double draw = UnitInterval(Mix(Mix(seed_, problem_.agents[agent].key), problem_.tasks[task].key));
  slots_[link] = {.link = {agent, task, draw}, .place = of_agent_[agent].size()};
  of_agent_[agent].push_back(link);
  added_.push_back(link);
  changed_agents_.insert(agent);
  return link;
}

void Links::Drop(LinkIndex link) {
  free_.push_back(link);
  const Slot slot = slots_[link];
  if (!slot.link.agent) return;
  std::vector<LinkIndex>& others = of_agent_[slot.link.agent];
  MUSTER_ASSERT(others[slot.place] == link);
  slots_[others.back()].place = slot.place;
  others[slot.place] = others.back();
  others.pop_back();
  changed_agents_.insert(slot.link.agent);
}

}  // namespace muster::nodes
