// Greedy steepest descent, a second way to allocate for when no trip takes any time. Each second, each agent in turn
// goes to the task where it lowers the next second's growth most: the greatest h(cost) - h(cost - its work rate), for
// the task's growth curve h.
//
// That is optimal if the tasks share one convex or concave curve (Parker, Farinelli and Gini, Section 5.1). It needs
// agents to go back and forth between tasks, which a Plan cannot express. On mixed curves it can be poor, so it is
// followed only after an exact simulation has shown it to be as good as the plan.
//
// An agent keeps its task unless another is steeper by a margin. Several margins are simulated, and the one with the
// least growth plus switching cost is used.
//
// Cost of a second, real or simulated: agents times tasks. Not thread-safe.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "solvers/growth/auto/neighbourhood.h"
#include "solvers/problem/proposal.h"

namespace muster::growth {

class SteepestFirst {
 public:
  // A simulation that takes more than `most_work` is given up.
  SteepestFirst(const WorldView& world, Plan& plan, Neighbourhood& near, double reluctance, double most_work);

  // Whether there are several tasks, no travel, and few enough pairs of agent and task to simulate.
  bool Applies() const;
  bool followed() const { return margin_.has_value(); }
  void Abandon() { margin_.reset(); }

  // Simulate each margin, one second for each call of ReviewOn. Its last call returns false, and sets followed(). Only
  // if Applies(), with a plan that is settled and current.
  void BeginReview();
  bool ReviewOn();

  // Proposes this second's assignments. Only while followed().
  void Send(Proposal& proposal);

 private:
  static constexpr size_t kNoTask = SIZE_MAX;

  struct TaskState {
    const Growth* curve = nullptr;  // Null from the second after it is finished.
    double cost = 0;
    double growth_rate = 0;  // h(cost).
    double drop = 0;         // How far growth_rate falls if one more agent joins, at the work rate last weighed.
  };
  struct AgentState {
    double rate = 0;
    size_t task = kNoTask;
  };

  void Load();
  void SimulateSecond(double margin);
  void Weigh(TaskState& task, double rate);
  size_t Choose(const AgentState& agent, double margin) const;

  const WorldView& world_;
  Plan& plan_;
  Neighbourhood& near_;
  const double reluctance_;
  const double most_work_;
  std::optional<double> margin_;

  std::vector<TaskState> tasks_;  // In the order of the neighbourhood's tasks, as agents_ is in that of its agents.
  std::vector<AgentState> agents_;
  IndexMap<TaskIndex, size_t> place_of_;
  size_t unfinished_ = 0;
  double cost_ = 0;  // The growth and the switching costs so far.
  uint64_t began_ = 0;

  size_t simulation_ = 0;
  double best_cost_ = 0;
  std::optional<double> best_margin_;
};

}  // namespace muster::growth
