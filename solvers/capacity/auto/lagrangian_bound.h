// The Lagrangian upper bound of the generalised assignment problem, kept up to date as the problem changes.
//
// The constraint that a task has at most one agent is relaxed, with a multiplier u[t] for each task t. The problem then
// separates into one term for each agent, ungrouped task and group:
//
//   agent a:          max of sum(gain[a][t] - u[t]) over the sets of tasks that fit a's capacity, a 0/1 knapsack
//   ungrouped task t: u[t], where u[t] >= 0
//   group g:          max(0, the sum of the k greatest u[t] among its tasks), where g needs k tasks
//
// For any multipliers, objective <= the sum of all terms - the sum of all delay costs.
//
// Solving every affected knapsack at each change would delay the repair, so a stored term may be in one of these states
// until Refresh recomputes it:
// - Stale: one of its edges has changed. The term has been raised by the most that the change could add, so it is still
//   an upper estimate.
// - Loose: the same, after a multiplier has moved.
// - Invalid: no good estimate is at hand, as after a change of capacity. The term may be too low.
//
// Invariant: every stored term that is not invalid is at least its true value.
//
// Cost: the edges of a task that changes, and one knapsack for each agent's term that is recomputed. Not thread-safe.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "solvers/base/prefetch.h"
#include "solvers/capacity/auto/knapsack.h"
#include "solvers/capacity/auto/multiplier.h"
#include "solvers/capacity/auto/working_allocation.h"

namespace muster::capacity {

// A group's best choice: sorts the `needed` greatest values to the front and returns their sum, or minus infinity if
// there are too few.
double SumOfBest(std::vector<std::pair<double, uint32_t>>& values, size_t needed);

class LagrangianBound {
 public:
  explicit LagrangianBound(const WorkingAllocation& working) : working_(working), problem_(working.problem()) {}

  // Call after the working allocation has read the task. Its multiplier keeps its margin unless the task is new.
  void AfterRead(TaskIndex task, const WorkingAllocation::TaskDelta& delta);
  void PrefetchTasks(std::span<const TaskIndex> tasks) const {
    Prefetch(entries_, tasks);
    Prefetch(multipliers_, tasks);
  }
  // Call when the agent's capacity has changed.
  void Invalidate(AgentIndex agent) { invalid_agents_.insert(agent); }

  const Multiplier& multiplier(TaskIndex task) const { return entries_[task].multiplier; }
  // Moves the task's multiplier. The terms that depend on it become loose, so the bound stays valid.
  void SetMargin(TaskIndex task, double margin);

  bool has_invalid_terms() const { return !invalid_agents_.empty() || !invalid_groups_.empty(); }
  bool has_stale_terms() const { return !stale_agents_.empty(); }
  // Whether the bound is too weak to publish: a term is invalid, or the stale terms may be too high by more than 1% of
  // the sum of all terms.
  bool needs_refresh() const;
  bool has_loose_terms() const { return !loose_agents_.empty() || !loose_groups_.empty(); }
  // Recomputes one term: an invalid one if there is any, else a stale one, else a loose one. There must be one. Returns
  // the work done.
  uint64_t Refresh();

  // An upper bound on the objective. While a term is invalid it is the trivial one, in which every task gets its best
  // candidate.
  double Bound() const;
  // The part of Bound() that allows for rounding.
  double RoundingAllowance() const { return 1e-14 * std::abs(magnitude_.value()) + 1e-28 * accumulated_; }

 private:
  struct Entry {
    Multiplier multiplier;
    uint64_t serial = 0;  // The task's serial plus 1, which tells a new task in a reused slot; 0 without edges.
    double term = 0;
    double best = 0;
    double delay_cost = 0;
    double magnitude = 0;
  };

  double InitialMargin(const WorkingAllocation::Link& best) const;
  void AdjustAgentTerms(TaskIndex task, const WorkingAllocation::TaskDelta& delta, double before, double after);
  // The profit, gain - u, of one of the agent's edges has changed by `change`. Makes its term stale, or invalid once
  // the possible error exceeds the term itself.
  void AdjustTerm(AgentIndex agent, double change);
  void RaiseTerm(double& term, double by);
  void UpdateTaskTerm(Entry& entry);
  void Replace(double& term, double next);
  uint64_t Refresh(AgentIndex agent);
  uint64_t Refresh(GroupIndex group);

  const WorkingAllocation& working_;
  const Problem& problem_;
  IndexMap<TaskIndex, Entry> entries_;
  IndexMap<TaskIndex, double> multipliers_;  // The values of the multipliers in entries_, packed for the cache.
  IndexMap<AgentIndex, double> agent_terms_;
  IndexMap<GroupIndex, double> group_terms_;
  Sum terms_;
  Sum best_gains_;
  Sum delay_costs_;
  Sum magnitude_;
  double accumulated_ = 0;  // Everything ever added to the sums, which bounds their rounding error.
  IndexSet<AgentIndex> invalid_agents_;
  IndexSet<GroupIndex> invalid_groups_;
  IndexSet<AgentIndex> stale_agents_;
  IndexMap<AgentIndex, double> errors_;  // By how much each stale term may be too high.
  Sum total_error_;
  IndexSet<AgentIndex> loose_agents_;
  IndexSet<GroupIndex> loose_groups_;
  // Scratch.
  Knapsack knapsack_;
  std::vector<std::pair<double, uint32_t>> members_;
};

}  // namespace muster::capacity
