// The subgradient method: lowers the Lagrangian bound by moving the multipliers of some tasks, with all others fixed.
//
// In one sweep, every candidate of those tasks solves its knapsack and every group chooses its tasks. A task's
// subgradient is excess = the agents that took it - the agents wanted (0 or 1), and its multiplier takes the step in
// multiplier.h. The rate falls geometrically from sweep to sweep.
//
// It departs from the plain method in one way. The multipliers of tasks that compete for the same capacity have to move
// together, which separate steps do only slowly. So each is also raised by the share rate * common_excess of its
// margin, where, over the n multipliers that were free to move in the last sweep,
//
//   common_excess = clamp(sum(excess) / (2 sqrt(n)), -2, 2).
//
// A run ends by storing the multipliers of its best sweep. Any multipliers give a valid bound, so the problem may
// change between steps. Cost of a step: one knapsack, one group or a few tasks. Not thread-safe.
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

  // Call after the Lagrangian bound has read the task.
  void AfterRead(TaskIndex task);

  // Adds a task, with the rest of its group, to those whose multipliers the next run moves. Only while idle().
  uint64_t Include(TaskIndex task);
  void Start(int sweeps, double first_rate, double last_rate);
  // Ends the run after the current sweep, with its best multipliers.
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
  IndexMap<TaskIndex, double> multipliers_;  // The bound's multipliers, or for tasks_ the current iterates.
  IndexSet<TaskIndex> tasks_;
  IndexSet<GroupIndex> groups_;
  IndexSet<AgentIndex> agents_;

  Phase phase_ = Phase::kIdle;
  size_t next_ = 0;
  int sweeps_left_ = 0;
  double rate_ = 0;
  double decay_ = 0;
  double common_excess_ = 0;
  double net_excess_ = 0;  // This sweep's sum of excesses, over the multipliers that are free to move.
  double movable_ = 0;     // How many those are.
  Sum total_;              // The sum of this sweep's terms of the bound.
  Sum next_task_terms_;    // The sum of the ungrouped tasks' terms in the next sweep.
  double best_total_ = 0;  // The lowest total_ of this run.
  bool balanced_ = false;
  // Scratch.
  Knapsack knapsack_;
  std::vector<std::pair<double, uint32_t>> members_;
};

}  // namespace muster::capacity
