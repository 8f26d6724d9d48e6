// A bound on the objective. With any price of at least 0 on each agent, no allocation is worth more than all the prices
// plus each task's surplus: the most that a team is worth to it less the prices of its members.
//
// The total holds, rounding included, while no task is due. A change makes only its own tasks due, and a new price
// those of its agent. Not thread-safe.
#pragma once

#include <algorithm>

#include "solvers/base/sum.h"
#include "solvers/coalition/auto/teams.h"

namespace muster::market {

class Proof {
 public:
  double price(AgentIndex agent) const { return prices_[agent]; }
  bool holds() const { return due_.empty(); }
  // The second term is for what larger terms, since taken away, have left in the sum.
  double total() const { return total_.value() + kResidue * peak_; }

  void Doubt(TaskIndex task) { due_.insert(task); }

  // `tasks` are those of which the agent is a candidate.
  void SetPrice(AgentIndex agent, double price, std::span<const TaskIndex> tasks) {
    if (price == prices_[agent]) return;
    Replace(prices_[agent], price);
    for (const TaskIndex task : tasks) due_.insert(task);
  }

  // Works out the surplus of one task that is due.
  void Renew(Teams& teams) {
    const TaskIndex task = TakeLast(due_);
    const double surplus = teams.Best(task, [this](AgentIndex agent) { return price(agent); });
    Replace(surpluses_[task], surplus + teams.Slack(task));
  }

 private:
  static constexpr double kResidue = 1e-24;

  void Replace(double& term, double next) {
    total_.Replace(term, next);
    peak_ = std::max(peak_, total_.value());
  }

  IndexMap<AgentIndex, double> prices_;
  IndexMap<TaskIndex, double> surpluses_;
  IndexSet<TaskIndex> due_;
  Sum total_;
  double peak_ = 0;
};

}  // namespace muster::market
