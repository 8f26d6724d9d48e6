#include "solvers/problem/allocation.h"

#include <algorithm>
#include <iterator>

#include "solvers/base/assert.h"

namespace muster {

void Allocation::Set(AgentIndex agent, std::span<const Stay> next) {
  MUSTER_ASSERT(problem_.agents.contains(agent));
  std::vector<Stay>& stays = stays_[agent];
  if (std::ranges::equal(stays, next)) return;
  Remember(agent);
  if (!std::ranges::equal(stays, next, {}, &Stay::visit, &Stay::visit)) {
    for (const Stay& stay : stays) {
      if (stay.task && std::erase(crews_[stay.task], agent) > 0 && !IsStaffed(stay.task)) --staffed_tasks_;
    }
    for (const Stay& stay : next) {
      if (!stay.task || (!stay.visit().IsWork() && std::ranges::count(crews_[stay.task], agent) > 0)) continue;
      MUSTER_ASSERT(problem_.tasks.contains(stay.task) && std::ranges::count(crews_[stay.task], agent) == 0);
      if (!IsStaffed(stay.task)) ++staffed_tasks_;
      crews_[stay.task].push_back(agent);
    }
  }
  stays.assign(next.begin(), next.end());
}

void Allocation::Drop(AgentIndex agent, TaskIndex task) {
  std::vector<Stay> rest = stays_[agent];
  std::erase_if(rest, [task](const Stay& stay) { return stay.task == task; });
  Set(agent, rest);
}

void Allocation::FinishFirst(AgentIndex agent) {
  const std::vector<Stay> rest(stays_[agent].begin() + 1, stays_[agent].end());
  Set(agent, rest);
  published_[agent].tasks.clear();
}

void Allocation::Fix(AgentIndex agent, TaskIndex task) {
  Remember(agent);
  if (!IsStaffed(task)) ++staffed_tasks_;
  fixed_tasks_[agent].push_back(task);
  fixed_crews_[task].push_back(agent);
}

void Allocation::Unfix(AgentIndex agent, TaskIndex task) {
  Remember(agent);
  std::erase(fixed_tasks_[agent], task);
  std::erase(fixed_crews_[task], agent);
  if (!IsStaffed(task)) --staffed_tasks_;
}

std::vector<Assignment> Allocation::Assignments() const {
  std::vector<Assignment> all;
  for (const AgentIndex agent : problem_.agents) AppendAssignments(agent, all);
  std::sort(all.begin(), all.end());
  return all;
}

Difference Allocation::TakeDifference() {
  MarkPublished();
  std::vector<Assignment> after;
  for (const AgentIndex agent : touched_) AppendAssignments(agent, after);
  std::sort(before_.begin(), before_.end());
  std::sort(after.begin(), after.end());
  Difference difference;
  std::set_difference(before_.begin(), before_.end(), after.begin(), after.end(),
                      std::back_inserter(difference.removed));
  std::set_difference(after.begin(), after.end(), before_.begin(), before_.end(), std::back_inserter(difference.added));
  before_.clear();
  touched_.clear();
  return difference;
}

void Allocation::MarkPublished() {
  for (const AgentIndex agent : unpublished_) {
    const Orders& orders = published_[agent];
    if (!problem_.agents.contains(agent) || problem_.agents[agent].serial != orders.agent_serial) continue;
    for (const auto& [task, serial] : orders.tasks) {
      const bool is_open = problem_.tasks.contains(task) && problem_.tasks[task].serial == serial;
      if (is_open && !HasOrder(agent, task)) ++reassignments_;
    }
  }
  unpublished_.clear();
}

bool Allocation::WasPublished(AgentIndex agent, TaskIndex task) const {
  if (!unpublished_.contains(agent)) return HasOrder(agent, task);
  const Orders& orders = published_[agent];
  return orders.agent_serial == problem_.agents[agent].serial &&
         std::ranges::count(orders.tasks, std::pair(task, problem_.tasks[task].serial)) > 0;
}

void Allocation::Remember(AgentIndex agent) {
  if (touched_.insert(agent)) AppendAssignments(agent, before_);
  if (!unpublished_.insert(agent)) return;
  Orders& orders = published_[agent];
  orders.agent_serial = problem_.agents[agent].serial;
  orders.tasks.clear();
  for (const Stay& stay : stays(agent)) {
    if (!stay.task) continue;
    orders.tasks.emplace_back(stay.task, problem_.tasks[stay.task].serial);
    if (problem_.traits.is_timed) break;
  }
  for (const TaskIndex task : fixed_tasks(agent)) orders.tasks.emplace_back(task, problem_.tasks[task].serial);
}

bool Allocation::HasOrder(AgentIndex agent, TaskIndex task) const {
  if (problem_.traits.is_timed) return current(agent) == task;
  return std::ranges::count(crew(task), agent) + std::ranges::count(fixed_crew(task), agent) > 0;
}

void Allocation::AppendAssignments(AgentIndex agent, std::vector<Assignment>& list) const {
  for (const Stay& stay : stays_[agent]) {
    const bool shares_its_times = problem_.traits.has_schedules && &stay != stays_[agent].data() &&
                                  list.back().start == stay.start && list.back().end == stay.end;
    list.push_back({.agent = problem_.agents[agent].id,
                    .start = stay.start,
                    .end = stay.end,
                    .task = stay.task ? problem_.tasks[stay.task].id : "",
                    .role = stay.role,
                    .delays = stay.delays,
                    .order = shares_its_times ? list.back().order + 1 : 0});
  }
  for (const TaskIndex task : fixed_tasks_[agent]) {
    list.push_back({.agent = problem_.agents[agent].id, .task = problem_.tasks[task].id});
  }
}

}  // namespace muster
