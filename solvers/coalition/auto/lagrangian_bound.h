// A bound on the objective. With any price of at least 0 on each agent, no allocation is worth more than all the prices
// plus each task's surplus: the most that a team is worth to it less the prices of its members.
//
// The total holds, rounding included, while no task is due. A change makes only its own tasks due, and a new price
// those of its agent. Not thread-safe.
#pragma once

#include <algorithm>

#include "solvers/base/sum.h"
#include "solvers/coalition/auto/team_solver.h"

namespace muster::coalition {

class LagrangianBound {
 public:
  double price(AgentIndex agent) const { return prices_[agent]; }
  bool valid() const { return stale_.empty(); }
  // The second term is for what larger terms, since taken away, have left in the sum.
  double total() const { return total_.value() + kResidue * peak_; }

  void MarkStale(TaskIndex task) { stale_.insert(task); }

  // `tasks` are those of which the agent is a candidate.
  void SetPrice(AgentIndex agent, double price, std::span<const TaskIndex> tasks) {
    if (price == prices_[agent]) return;
    Replace(prices_[agent], price);
    for (const TaskIndex task : tasks) stale_.insert(task);
  }

  // Works out the surplus of one task that is due.
  void RefreshOne(TeamSolver& teams) {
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
