#include "solvers/capacity/auto/subgradient_method.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "solvers/base/assert.h"

namespace muster::capacity {

void SubgradientMethod::AfterRead(TaskIndex task) {
  const Multiplier& multiplier = lagrangian_.multiplier(task);
  iterates_[task] = {.multiplier = multiplier, .best_margin = multiplier.margin};
  multipliers_[task] = multiplier.At();
}

uint64_t SubgradientMethod::Include(TaskIndex task) {
  MUSTER_ASSERT(idle());
  const GroupIndex group = working_.group(task);
  if (!group) {
    Add(task);
  } else if (groups_.insert(group)) {
    for (const TaskIndex member : problem_.groups[group].tasks) Add(member);
    return 2 * problem_.groups[group].tasks.size();
  }
  return 2;
}

void SubgradientMethod::Add(TaskIndex task) {
  if (working_.links(task).empty() || !tasks_.insert(task)) return;
  AfterRead(task);
  if (!working_.group(task)) next_task_terms_.Add(multipliers_[task]);
  for (const WorkingAllocation::Link link : working_.links(task)) agents_.insert(link.agent);
}

void SubgradientMethod::Start(int sweeps, double first_rate, double last_rate) {
  MUSTER_ASSERT(idle());
  MUSTER_ASSERT(sweeps > 0 && last_rate > 0 && last_rate <= first_rate);
  sweeps_left_ = sweeps;
  rate_ = first_rate;
  common_excess_ = 0;
  decay_ = std::pow(last_rate / first_rate, 1.0 / sweeps);
  best_total_ = std::numeric_limits<double>::infinity();
  total_ = std::exchange(next_task_terms_, {});
  Enter(Phase::kAgents);
}

void SubgradientMethod::Enter(Phase phase) {
  phase_ = phase;
  next_ = 0;
}

uint64_t SubgradientMethod::Step() {
  switch (phase_) {
    case Phase::kAgents:
      if (next_ < agents_.size()) return SolveAgent(agents_[next_++]);
      Enter(Phase::kGroups);
      break;
    case Phase::kGroups:
      if (next_ < groups_.size()) return SolveGroup(groups_[next_++]);
      balanced_ = true;
      Enter(Phase::kTasks);
      break;
    case Phase::kTasks:
      for (const size_t end = std::min(next_ + 32, tasks_.size()); next_ < end; ++next_) StepMultiplier(tasks_[next_]);
      if (next_ == tasks_.size()) EndSweep();
      return 8;
    case Phase::kStoring:
      if (!tasks_.empty()) {
        const TaskIndex task = TakeLast(tasks_);
        lagrangian_.SetMargin(task, iterates_[task].best_margin);
        AfterRead(task);
        return 1 + working_.links(task).size();
      }
      Enter(Phase::kRefreshing);
      break;
    case Phase::kRefreshing:
      if (lagrangian_.has_loose_terms()) return lagrangian_.Refresh();
      agents_.clear();
      groups_.clear();
      Enter(Phase::kIdle);
      break;
    case Phase::kIdle:
      break;
  }
  return 1;
}

uint64_t SubgradientMethod::SolveAgent(AgentIndex agent) {
  const std::span<const AgentEdge> edges = working_.edges(agent);
  knapsack_.Reset(working_.capacity(agent));
  for (uint32_t place = 0; place < edges.size(); ++place) {
    const double profit = edges[place].gain - std::as_const(multipliers_)[edges[place].task];
    if (profit > 0) knapsack_.Add(place, profit, edges[place].load);
  }
  working_.CountChecks(edges.size());
  knapsack_.Solve();
  total_.Add(knapsack_.upper_bound());
  for (const uint32_t place : knapsack_.packed()) {
    if (tasks_.contains(edges[place].task)) ++iterates_[edges[place].task].excess;
  }
  return knapsack_.work() + edges.size() / 8;
}

uint64_t SubgradientMethod::SolveGroup(GroupIndex index) {
  if (!problem_.groups.contains(index)) return 1;
  const Group& group = problem_.groups[index];
  members_.clear();
  for (uint32_t place = 0; place < group.tasks.size(); ++place) {
    if (!working_.links(group.tasks[place]).empty()) members_.emplace_back(multipliers_[group.tasks[place]], place);
  }
  if (const double term = SumOfBest(members_, group.Needed()); term > 0) {
    total_.Add(term);
    for (size_t i = 0; i < group.Needed(); ++i) --iterates_[group.tasks[members_[i].second]].excess;
  }
  return 1 + group.tasks.size() / 2;
}

void SubgradientMethod::StepMultiplier(TaskIndex task) {
  Iterate& iterate = iterates_[task];
  if (total_.value() < best_total_) iterate.best_margin = iterate.multiplier.margin;
  const int excess = std::exchange(iterate.excess, 0) - (iterate.multiplier.ungrouped ? 1 : 0);
  if (iterate.multiplier.Step(excess, rate_, kPatience)) balanced_ = false;
  if (excess >= 0 || !iterate.multiplier.AtFloor()) {
    iterate.multiplier.Raise(rate_ * common_excess_);
    net_excess_ += excess;
    ++movable_;
  }
  multipliers_[task] = iterate.multiplier.At();
  if (iterate.multiplier.ungrouped) next_task_terms_.Add(multipliers_[task]);
}

void SubgradientMethod::EndSweep() {
  best_total_ = std::min(best_total_, total_.value());
  total_ = std::exchange(next_task_terms_, {});
  rate_ *= decay_;
  // Dividing by sqrt(n) makes it about as noisy as the excess of a single task.
  common_excess_ = std::clamp(net_excess_ / (2 * std::sqrt(std::max(1.0, movable_))), -2.0, 2.0);
  net_excess_ = movable_ = 0;
  Enter(balanced_ || --sweeps_left_ <= 0 ? Phase::kStoring : Phase::kAgents);
}

}  // namespace muster::capacity
