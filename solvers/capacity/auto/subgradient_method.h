// Lowers the Ledger's bound by subgradient steps on the prices of some tasks, with all other prices held.
//
// In a sweep every candidate of those tasks packs its knapsack. A task that several take gets dearer and one that none
// takes cheaper, by a share that falls from sweep to sweep. Tasks that compete for the same room have to move together,
// which such steps do only slowly, so all also follow the tide: the last sweep's excess as a whole.
//
// The best sweep's prices go to the ledger. Any prices prove a bound, so the problem may change between steps. Cost of
// a step: one knapsack, one group or a few tasks. Not thread-safe.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "solvers/capacity/auto/lagrangian_bound.h"

namespace muster::capacity {

class SubgradientMethod {
 public:
  SubgradientMethod(const WorkingAllocation& working, LagrangianBound& lagrangian)
      : working_(working), problem_(working.problem()), lagrangian_(lagrangian) {}

  // The ledger has read the task.
  void AfterRead(TaskIndex task);

  // Adds a task, with its group, to those that the next run prices. Only while idle().
  uint64_t Include(TaskIndex task);
  void Start(int sweeps, double first_rate, double last_rate);
  // Ends the run early, with its best prices.
  void FinishEarly() { sweeps_left_ = 0; }
  bool idle() const { return phase_ == Phase::kIdle; }
  // Returns the work.
  uint64_t Step();

 private:
  enum class Phase { kIdle, kAgents, kGroups, kTasks, kStoring, kRefreshing };

  static constexpr int kPatience = 8;

  struct Iterate {
    Multiplier multiplier;
    double best_margin = 0;
    int excess = 0;
  };

  void Add(TaskIndex task);
  void Enter(Phase phase);
  uint64_t SolveAgent(AgentIndex agent);
  uint64_t SolveGroup(GroupIndex index);
  void StepMultiplier(TaskIndex task);
  void EndSweep();

  const WorkingAllocation& working_;
  const Problem& problem_;
  LagrangianBound& lagrangian_;
  IndexMap<TaskIndex, Iterate> iterates_;
  IndexMap<TaskIndex, double> multipliers_;  // The ledger's, but for tasks_.
  IndexSet<TaskIndex> tasks_;
  IndexSet<GroupIndex> groups_;
  IndexSet<AgentIndex> agents_;

  Phase phase_ = Phase::kIdle;
  size_t next_ = 0;
  int sweeps_left_ = 0;
  double rate_ = 0;
  double decay_ = 0;
  double common_excess_ = 0;
  double net_excess_ = 0;  // In this sweep, of the tasks whose price can move.
  double movable_ = 0;     // How many those are.
  Sum total_;              // Of this sweep's terms.
  Sum next_task_terms_;    // Of the tasks in no group, in the next sweep.
  double best_total_ = 0;  // Of the totals.
  bool balanced_ = false;
  // Scratch.
  Knapsack knapsack_;
  std::vector<std::pair<double, uint32_t>> members_;
};

}  // namespace muster::capacity
