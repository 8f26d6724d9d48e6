// LA-DCOP's threshold of maximum expected utility (Scerri et al. 2005, Section 4).
//
// With threshold T and K classes of task, the agents that pass some threshold have the capacity (1 - T^K) * N, and
//
//   E(T)  = the number of tasks that fit that capacity, lightest first   (Equation 1)
//   EU(T) = E(T) * (1 + T) / 2                                           (Equation 2)
//
// The paper's agents have capacity 1, so its number of agents N is the total capacity here. A task's load is the mean
// over its candidates, and loads with the same round(8 * log2(load)) form one of the paper's classes r_i. Not
// thread-safe.
#pragma once

#include <map>
#include <optional>

#include "solvers/base/sum.h"
#include "solvers/problem/problem.h"

namespace muster::capacity {

class TeamLoad {
 public:
  explicit TeamLoad(double classes) : classes_(classes) {}

  // Reads the rosters' deltas.
  void Notice(const Problem& problem);

  // The share of the team's capacity that the tasks would take, up to 1.
  double Utilisation() const;
  // Equation 1.
  double ExpectedTasks(double threshold) const;
  // Equation 2.
  double ExpectedUtility(double threshold) const { return ExpectedTasks(threshold) * (1 + threshold) / 2; }
  // Worked out once after each notice.
  double BestThreshold();

 private:
  struct LoadClass {
    size_t tasks = 0;
    Sum load;
  };

  void Count(TaskIndex task, std::optional<double> load);

  const double classes_;
  Sum capacity_;
  Sum load_;
  std::map<int, LoadClass> load_classes_;  // Lightest first.
  IndexMap<AgentIndex, double> capacities_;
  IndexMap<TaskIndex, std::optional<double>> loads_;  // Empty for a task without candidates.
  std::optional<double> best_;
};

}  // namespace muster::capacity
