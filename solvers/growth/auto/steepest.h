// A second way to allocate, for when no move takes any time: each second, each agent in turn goes where it lowers the
// next second's growth most. That is optimal if the tasks share one convex or concave curve (Parker, Farinelli and
// Gini, Section 5.1), and it needs agents to go back and forth, which a plan cannot say. On mixed curves it can be
// poor.
//
// So it is followed only after a rehearsal, by the model's own rule, has shown it to be as good as the plan. An agent
// keeps its task unless another is steeper by a margin; several margins are rehearsed, and the switching cost picks
// among them.
//
// Cost of a second, real or rehearsed: agents times tasks. Not thread-safe.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "solvers/growth/auto/neighbourhood.h"
#include "solvers/problem/proposal.h"

namespace muster::growth {

class SteepestFirst {
 public:
  // A rehearsal that takes more than `most_work` is given up.
  SteepestFirst(const WorldView& world, Plan& plan, Neighbourhood& near, double reluctance, double most_work);

  // Whether there is a choice of tasks, no travel, and little enough of both to rehearse.
  bool Applies() const;
  bool followed() const { return margin_.has_value(); }
  void Abandon() { margin_.reset(); }

  // The rehearsals, for when it applies and the plan is settled and current. The last step returns false, and decides.
  void BeginReview();
  bool ReviewOn();

  // This second's orders, while it is followed.
  void Send(Proposal& proposal);

 private:
  static constexpr size_t kNoTask = SIZE_MAX;

  struct TaskState {
    const Growth* curve = nullptr;  // Null from the second after it is finished.
    double cost = 0;
    double growth_rate = 0;  // At that cost.
    double drop = 0;         // In the height, if one more agent of the rate in hand joins.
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

  std::vector<TaskState> tasks_;  // In the order of the neighbourhood' tasks, as the hands are in that of its agents.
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
