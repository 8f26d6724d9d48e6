// Repair, and ruin and recreate, around one task at a time.
//
// A step takes short strings of tasks off a few routes near a seed (Christiaens and Vanden Berghe 2020), may exchange
// the tails of two of them, and puts the tasks back together with the unplanned ones nearby, in one of four orders. It
// is kept if it gains priority, and otherwise by simulated annealing on the routes' cost. It may lose a stop or two;
// the draft remembers its best.
//
// Where only a few tasks are left out, the search also counts how long each has been absent, as in that paper's fleet
// minimisation, and keeps a step that leaves out less absent ones. So the hard tasks get in, and an easy one is left to
// be fitted elsewhere.
//
// Cost: a step looks at a bounded number of tasks and routes, whatever the size of the problem. Not thread-safe.
#pragma once

#include <vector>

#include "solvers/deadline/auto/inserter.h"
#include "solvers/deadline/auto/neighbourhood.h"

namespace muster::routes {

class Search {
 public:
  enum class Result { kNothing, kCheaper, kGained };

  struct Aim {
    Weights weights;
    // The mean rise in cost that is allowed, as a share of the cost of a stop.
    double temperature = 0;
  };

  Search(Draft& draft, Neighbourhood& neighbourhood, Inserter& inserter, uint64_t seed)
      : draft_(draft), neighbourhood_(neighbourhood), inserter_(inserter), random_(seed) {}

  // Plans an unplanned task if that displaces nothing of its tier or above. It asks the agents near it, those that will
  // pass it, and the soonest idle ones. If none can take it and `reach` is not 0, it asks that many of the nearest
  // agents too, alone and then together.
  bool Place(TaskIndex task, const Weights& weights, size_t reach);
  // Gives an agent the unplanned tasks near it that fit. Returns tasks to search around, valid until the next call.
  std::span<const TaskIndex> Employ(AgentIndex agent, const Weights& weights);

  // Whether the task or one near it is unplanned, and of the draft's tier.
  bool IsCrowded(TaskIndex task);
  Result Step(TaskIndex seed, const Aim& aim);
  // The tasks that the last step moved.
  const std::vector<TaskIndex>& ruined() const { return ruined_; }

  Random& random() { return random_; }

 private:
  // In which order tasks are put back.
  enum class Order { kCheapest, kShortest, kRandom, kEarliestDeadline };

  struct Waiting {
    int precedence = 0;  // The least goes first, whatever the rank.
    double rank = 0;
    TaskIndex task;
    bool asks_all = false;  // Else it asks only the opened routes: it did not fit the others before.
  };

  bool IsLive(TaskIndex task) const { return draft_.world().problem().tasks.contains(task); }
  std::span<const AgentIndex> helpers() const { return {helpers_.begin(), helpers_.end()}; }
  void AddHelpers(std::span<const AgentIndex> agents);
  void GatherHelpers(TaskIndex task);
  // Whether the task is unplanned, and of the draft's tier.
  bool IsLeftOut(TaskIndex task);
  // Fills left_out_, and says whether there are some but only a few.
  bool FindLeftOut(TaskIndex seed);
  // The absences of the tasks that the trial has dropped, less those of the tasks that it has planned.
  double AbsenceChange();
  void Ruin(TaskIndex seed);
  void RuinString(AgentIndex agent, size_t position);
  std::span<const AgentIndex> RoutesFor(const Waiting& waiting) const { return waiting.asks_all ? helpers() : opened_; }
  void Queue(TaskIndex seed, const Weights& weights);
  double RankOf(const Waiting& waiting, Order order, const Weights& weights);
  void Recreate(TaskIndex seed, const Weights& weights);

  Draft& draft_;
  Neighbourhood& neighbourhood_;
  Inserter& inserter_;
  Random random_;
  IndexSet<AgentIndex> helpers_;    // The routes that may take a task.
  std::vector<AgentIndex> opened_;  // Those that the step has made room in.
  std::vector<TaskIndex> ruined_;
  std::vector<TaskIndex> seeds_;
  std::vector<Waiting> waiting_;
  bool is_nearly_complete_ = false;  // Around the seed of the step in hand.
  std::vector<TaskIndex> left_out_;
  IndexMap<TaskIndex, double> absences_;  // In how many steps each task has stayed out.
  std::vector<size_t> holes_;             // Where each of the first routes was ruined.
};

}  // namespace muster::routes
