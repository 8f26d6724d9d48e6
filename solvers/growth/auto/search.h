// Improves a plan by simulated annealing, in short episodes around one task each.
//
// News about a task puts it first in line and adds to an allowance of work, which the waiting tasks share. An episode
// commits each plan that is the best so far and ends by going back to the last of them, so the committed plan never
// gets worse. A task leaves the line after a few episodes in a row that found next to nothing. Not thread-safe.
#pragma once

#include <cstdint>

#include "solvers/growth/auto/neighbourhood.h"

namespace muster::growth {

class Search {
 public:
  // `effort` is the work that news of weight 1 allows.
  Search(Plan& plan, Neighbourhood& near, double effort) : plan_(plan), near_(near), effort_(effort) {}

  void Attend(TaskIndex task, double weight);
  // For news that the plan did not foresee, after which the task's neighbours need planning anew too. Much news at once
  // covers each other's neighbours, so only the first since a Rest buys more work for them.
  void Surprise(TaskIndex task, double weight);
  // Not during an episode.
  void Forget(TaskIndex task);
  // Takes a settled plan. Starts an episode or tries a move; returns false if there is no work or no allowance left.
  bool Step();
  // Ends the episode, if there is one.
  void Interrupt();
  // Gives up what is left of the allowance.
  void Rest() { allowance_ = for_neighbours_ = 0; }
  bool in_episode() const { return static_cast<bool>(centre_); }

 private:
  bool Begin();
  void TryMove(double progress);

  Plan& plan_;
  Neighbourhood& near_;
  const double effort_;
  double allowance_ = 0;
  double for_neighbours_ = 0;  // The weight that has been added for them.
  IndexSet<TaskIndex> urgent_;
  IndexSet<TaskIndex> waiting_;
  IndexMap<TaskIndex, int> chances_;

  // Of the episode.
  TaskIndex centre_;
  uint64_t began_ = 0;
  double most_work_ = 0;
  double most_moves_ = 0;
  double moves_ = 0;
  double growth_ = 0;  // Of its tasks, at the start.
  double temperature_ = 0;
  Score above_best_;
  Score gained_;
};

}  // namespace muster::growth
