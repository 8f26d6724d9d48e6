// The prices of `auto`, and the bound that they prove.
//
// Let agents take tasks regardless of each other, but pay a price for each. An agent then earns at most its best
// knapsack of gain less price. A task in no group collects its price, which is at least 0, and a group the sum of its
// dearest `count` prices, or nothing. For any prices, these terms add up to at least the gain of any allocation.
//
// Invariant: each stored term is at least its true value, except those that are `overdue`. A change pads the terms
// that it may raise and leaves them in doubt, so that a repair need not wait for their knapsacks. Cost: the edges of a
// task that changes, and a knapsack for each term that is worked out again. Not thread-safe.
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

  // The plan has read the task. It keeps its margin unless it is new.
  void AfterRead(TaskIndex task, const WorkingAllocation::TaskDelta& delta);
  void PrefetchTasks(std::span<const TaskIndex> tasks) const {
    Prefetch(entries_, tasks);
    Prefetch(multipliers_, tasks);
  }
  void Invalidate(AgentIndex agent) { invalid_agents_.insert(agent); }

  const Multiplier& multiplier(TaskIndex task) const { return entries_[task].multiplier; }
  // Pads the terms that this may raise, so that the bound holds at once.
  void SetMargin(TaskIndex task, double margin);

  bool has_invalid_terms() const { return !invalid_agents_.empty() || !invalid_groups_.empty(); }
  bool has_stale_terms() const { return !stale_agents_.empty(); }
  // Whether terms are overdue, or so much is in doubt that the bound should not be published.
  bool needs_refresh() const;
  bool has_loose_terms() const { return !loose_agents_.empty() || !loose_groups_.empty(); }
  // Works out one term again, an overdue one first and then one in doubt. Returns the work.
  uint64_t Refresh();

  // On the objective. While terms are overdue, it is what all tasks would gain with their best candidates.
  double Bound() const;
  // The part of Bound() that allows for rounding.
  double RoundingAllowance() const { return 1e-14 * std::abs(magnitude_.value()) + 1e-28 * accumulated_; }

 private:
  struct Entry {
    Multiplier multiplier;
    uint64_t serial = 0;  // The task's, plus 1.
    double term = 0;
    double best = 0;
    double delay_cost = 0;
    double magnitude = 0;
  };

  double InitialMargin(const WorkingAllocation::Link& best) const;
  void AdjustAgentTerms(TaskIndex task, const WorkingAllocation::TaskDelta& delta, double before, double after);
  // One of the agent's offers has changed in profit.
  void AdjustTerm(AgentIndex agent, double change);
  void RaiseTerm(double& term, double by);
  void UpdateTaskTerm(Entry& entry);
  void Replace(double& term, double next);
  uint64_t Refresh(AgentIndex agent);
  uint64_t Refresh(GroupIndex group);

  const WorkingAllocation& working_;
  const Problem& problem_;
  IndexMap<TaskIndex, Entry> entries_;
  IndexMap<TaskIndex, double> multipliers_;  // Those of entries_, close together.
  IndexMap<AgentIndex, double> agent_terms_;
  IndexMap<GroupIndex, double> group_terms_;
  Sum terms_;
  Sum best_gains_;
  Sum delay_costs_;
  Sum magnitude_;
  double accumulated_ = 0;  // Of all that has passed through the sums.
  IndexSet<AgentIndex> invalid_agents_;
  IndexSet<GroupIndex> invalid_groups_;
  IndexSet<AgentIndex> stale_agents_;
  IndexMap<AgentIndex, double> errors_;  // By how much the term may be too high.
  Sum total_error_;
  IndexSet<AgentIndex> loose_agents_;
  IndexSet<GroupIndex> loose_groups_;
  // Scratch.
  Knapsack knapsack_;
  std::vector<std::pair<double, uint32_t>> members_;
};

}  // namespace muster::capacity
