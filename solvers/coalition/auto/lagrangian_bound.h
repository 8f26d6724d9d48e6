// The Lagrangian upper bound of the coalition model. The constraint that an agent joins at most one task is relaxed,
// with a price p[a] >= 0 as its multiplier. For any such prices,
//
//   objective <= the sum of all p[a] + the sum of all surplus[t], where
//   surplus[t] = max over t's teams S, the empty one included, of value(S) - the sum of p[a] over S.
//
// A task's surplus is stale after the task, or the price of one of its candidates, has changed. While none is stale,
// total() is a valid bound, rounding errors included.
//
// Cost: one TeamSolver::Best for each stale task. Not thread-safe.
#pragma once

#include <algorithm>

#include "solvers/base/assert.h"
#include "solvers/base/sum.h"
#include "solvers/coalition/auto/team_solver.h"

namespace muster::coalition {

class LagrangianBound {
 public:
  double price(AgentIndex agent) const { return prices_[agent]; }
  bool valid() const { return stale_.empty(); }
  // The second term covers the rounding error that large terms, since removed, have left in the running sum.
  double total() const { return total_.value() + kResidue * peak_; }

  void MarkStale(TaskIndex task) { stale_.insert(task); }

  // `tasks` are those of which the agent is a candidate.
  void SetPrice(AgentIndex agent, double price, std::span<const TaskIndex> tasks) {
    MUSTER_ASSERT(price >= 0);  // Or the total would be no bound.
    if (price == prices_[agent]) return;
    Replace(prices_[agent], price);
    for (const TaskIndex task : tasks) stale_.insert(task);
  }

  // Recomputes the surplus of one stale task. Only while not valid().
  void RefreshOne(TeamSolver& teams) {
    MUSTER_ASSERT(!valid());
    const TaskIndex task = TakeLast(stale_);
    const double surplus = teams.Best(task, [this](AgentIndex agent) { return price(agent); });
    Replace(surpluses_[task], surplus + teams.RoundingAllowance(task));
  }

 private:
  static constexpr double kResidue = 1e-24;

  void Replace(double& term, double next) {
    total_.Replace(term, next);
    peak_ = std::max(peak_, total_.value());
  }

  IndexMap<AgentIndex, double> prices_;
  IndexMap<TaskIndex, double> surpluses_;
  IndexSet<TaskIndex> stale_;
  Sum total_;
  double peak_ = 0;
};

}  // namespace muster::coalition
