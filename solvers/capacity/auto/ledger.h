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
#include "solvers/capacity/auto/packer.h"
#include "solvers/capacity/auto/plan.h"
#include "solvers/capacity/auto/price.h"

namespace muster::capacity {

// A group's best choice: sorts the `needed` greatest values to the front and returns their sum, or minus infinity if
// there are too few.
double SumOfBest(std::vector<std::pair<double, uint32_t>>& values, size_t needed);

class Ledger {
 public:
  explicit Ledger(const Plan& plan) : plan_(plan), problem_(plan.problem()) {}

  // The plan has read the task. It keeps its margin unless it is new.
  void AfterRead(TaskIndex task, const Plan::Revision& revision);
  void Expect(std::span<const TaskIndex> tasks) const {
    Prefetch(entries_, tasks);
    Prefetch(prices_, tasks);
  }
  void Void(AgentIndex agent) { overdue_agents_.insert(agent); }

  const Price& price(TaskIndex task) const { return entries_[task].price; }
  // Pads the terms that this may raise, so that the bound holds at once.
  void SetMargin(TaskIndex task, double margin);

  bool overdue() const { return !overdue_agents_.empty() || !overdue_groups_.empty(); }
  bool doubted() const { return !doubted_agents_.empty(); }
  // Whether terms are overdue, or so much is in doubt that the bound should not be published.
  bool unfit() const;
  bool padded() const { return !padded_agents_.empty() || !padded_groups_.empty(); }
  // Works out one term again, an overdue one first and then one in doubt. Returns the work.
  uint64_t Refresh();

  // On the objective. While terms are overdue, it is what all tasks would gain with their best candidates.
  double Bound() const;
  // The part of Bound() that allows for rounding.
  double Slack() const { return 1e-14 * std::abs(magnitude_.value()) + 1e-28 * turnover_; }

 private:
  struct Entry {
    Price price;
    uint64_t serial = 0;  // The task's, plus 1.
    double term = 0;
    double best = 0;
    double delay_cost = 0;
    double magnitude = 0;
  };

  double FirstMargin(const Plan::Link& best) const;
  void PadAgents(TaskIndex task, const Plan::Revision& revision, double before, double after);
  // One of the agent's offers has changed in profit.
  void Doubt(AgentIndex agent, double change);
  void Pad(double& term, double by);
  void Post(Entry& entry);
  void Replace(double& term, double next);
  uint64_t Refresh(AgentIndex agent);
  uint64_t Refresh(GroupIndex group);

  const Plan& plan_;
  const Problem& problem_;
  IndexMap<TaskIndex, Entry> entries_;
  IndexMap<TaskIndex, double> prices_;  // Those of entries_, close together.
  IndexMap<AgentIndex, double> agent_terms_;
  IndexMap<GroupIndex, double> group_terms_;
  Sum terms_;
  Sum best_gains_;
  Sum delay_costs_;
  Sum magnitude_;
  double turnover_ = 0;  // Of all that has passed through the sums.
  IndexSet<AgentIndex> overdue_agents_;
  IndexSet<GroupIndex> overdue_groups_;
  IndexSet<AgentIndex> doubted_agents_;
  IndexMap<AgentIndex, double> doubts_;  // By how much the term may be too high.
  Sum doubt_;
  IndexSet<AgentIndex> padded_agents_;
  IndexSet<GroupIndex> padded_groups_;
  // Scratch.
  Packer packer_;
  std::vector<std::pair<double, uint32_t>> members_;
};

}  // namespace muster::capacity
