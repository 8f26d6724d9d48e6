#include "solvers/problem/allocation.h"

#include <algorithm>
#include <iterator>

namespace muster {

void Allocation::Set(AgentIndex agent, std::span<const Stay> next) {
  std::vector<Stay>& stays = stays_[agent];
  if (std::ranges::equal(stays, next)) return;
  if (touched_.insert(agent)) AppendAssignments(agent, before_);
  if (!std::ranges::equal(stays, next, {}, &Stay::task, &Stay::task)) {
    for (const Stay& stay : stays) {
      std::erase(crews_[stay.task], agent);
      if (!IsStaffed(stay.task)) --staffed_tasks_;
    }
    for (const Stay& stay : next) {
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

void Allocation::Fix(AgentIndex agent, TaskIndex task) {
  if (touched_.insert(agent)) AppendAssignments(agent, before_);
  if (!IsStaffed(task)) ++staffed_tasks_;
  fixed_tasks_[agent].push_back(task);
  fixed_crews_[task].push_back(agent);
}

void Allocation::Unfix(AgentIndex agent, TaskIndex task) {
  if (touched_.insert(agent)) AppendAssignments(agent, before_);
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

void Allocation::AppendAssignments(AgentIndex agent, std::vector<Assignment>& list) const {
  for (const Stay& stay : stays_[agent]) {
    list.push_back({.agent = problem_.agents[agent].id,
                    .start = stay.start,
                    .end = stay.end,
                    .task = problem_.tasks[stay.task].id});
  }
  for (const TaskIndex task : fixed_tasks_[agent]) {
    list.push_back({.agent = problem_.agents[agent].id, .task = problem_.tasks[task].id});
  }
}

}  // namespace muster
