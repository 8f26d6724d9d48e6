// Repair, and ruin and recreate, around one task at a time.
//
// A step takes short strings of tasks off a few routes near a seed (Christiaens and Vanden Berghe 2020), may exchange
// the tails of two of them, and puts the tasks back together with the unplanned ones nearby, in one of four orders. It
// is kept if it gains priority, and otherwise by simulated annealing on the routes' cost. It may lose a stop or two;
// the draft remembers its best.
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

  Search(Draft& draft, Neighbourhood& neighbourhood, uint64_t seed)
      : draft_(draft), neighbourhood_(neighbourhood), inserter_(draft), random_(seed) {}

  // Plans an unplanned task if that displaces nothing. If none of its usual helpers can take it and `reach` is not 0,
  // it asks that many of the nearest agents, alone and then together.
  bool Place(TaskIndex task, const Weights& weights, size_t reach);
  // Gives an agent the unplanned tasks near it that fit. Returns tasks to search around, valid until the next call.
  std::span<const TaskIndex> Employ(AgentIndex agent, const Weights& weights);

  // Whether the task or one near it is unplanned.
  bool IsCrowded(TaskIndex task);
  Result Step(TaskIndex seed, const Aim& aim);
  // The tasks that the last step moved.
  const std::vector<TaskIndex>& ruined() const { return ruined_; }

  // A task whose coalitions have not worked out as planned gets no more.
  void ForbidCoalitions(TaskIndex task, bool forbidden) { loners_[task] = forbidden; }

  Random& random() { return random_; }
  uint64_t TakeChecks() { return inserter_.TakeChecks(); }

 private:
  // In which order tasks are put back.
  enum class Order { kCheapest, kShortest, kRandom, kEarliestDeadline };

  struct Waiting {
    double rank = 0;
    TaskIndex task;
    bool asks_all = false;  // Else it asks only the opened routes: it did not fit the others before.
  };

  bool IsLive(TaskIndex task) const { return draft_.world().problem().tasks.contains(task); }
  std::span<const AgentIndex> helpers() const { return {helpers_.begin(), helpers_.end()}; }
  void AddHelpers(std::span<const AgentIndex> agents);
  void GatherHelpers(TaskIndex task);
  void Ruin(TaskIndex seed);
  void RuinString(AgentIndex agent, size_t position);
  std::span<const AgentIndex> RoutesFor(const Waiting& waiting) const { return waiting.asks_all ? helpers() : opened_; }
  void Queue(TaskIndex seed, const Weights& weights);
  double RankOf(const Waiting& waiting, Order order, const Weights& weights);
  void Recreate(TaskIndex seed, const Weights& weights);

  Draft& draft_;
  Neighbourhood& neighbourhood_;
  Inserter inserter_;
  Random random_;
  IndexMap<TaskIndex, bool> loners_;
  IndexSet<AgentIndex> helpers_;    // The routes that may take a task.
  std::vector<AgentIndex> opened_;  // Those that the step has made room in.
  std::vector<TaskIndex> ruined_;
  std::vector<TaskIndex> seeds_;
  std::vector<Waiting> waiting_;
  std::vector<size_t> holes_;  // Where each of the first routes was ruined.
};

}  // namespace muster::routes
