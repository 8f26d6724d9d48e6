// Simulated annealing on a plan, in short episodes that each cover one task and its nearest neighbours.
//
// A change to a task puts it at the front of a queue, and adds to an allowance of work that the queued tasks share.
// Within an episode, a move that adds d to the growth is accepted with probability exp(-d / T), where
//
//   T = T0 * exp(-5 p) * (1 - p), and p is the share of the episode that has passed.
//
// An episode commits each plan that is the best so far, and ends by returning to the last of them, so the committed
// plan never gets worse. A task leaves the queue after three episodes in a row without a worthwhile gain. Not
// thread-safe.
#pragma once

#include <cstdint>

#include "solvers/growth/auto/neighbourhood.h"

namespace muster::growth {

class Search {
 public:
  // `effort` is the work that a change of weight 1 adds to the allowance.
  Search(Plan& plan, Neighbourhood& near, double effort) : plan_(plan), near_(near), effort_(effort) {}

  // Queues the task as urgent, and adds weight * effort to the allowance.
  void Attend(TaskIndex task, double weight);
  // Attend, for a change that the plan did not forecast, after which the task's neighbours need replanning too. The
  // neighbourhoods of many simultaneous changes overlap, so the extra allowance for neighbours is capped until the next
  // Rest.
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
  double for_neighbours_ = 0;  // The weight that Surprise has added since the last Rest.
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
