// The abstract simulator of Scerri et al. (2005, Section 5). In each time step some tasks are replaced, a solver's
// messages move one hop, and the team earns the capability of every agent at every task that is served.
//
// There are five classes of task, and an agent's capability for each is uniform on [0, 1]. Agents have capacity 1, and
// a quarter of the tasks have each of the loads 0.25, 0.5, 0.75 and 1. Every step's allocation passes the model's
// rules.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "solvers/base/random.h"
#include "solvers/network/meter.h"
#include "solvers/problem/change.h"

namespace muster::capacity {

inline constexpr size_t kTaskClasses = 5;
inline constexpr size_t kTasksInAGroup = 5;

struct TeamShape {
  size_t agents = 0;
  size_t tasks = 0;
  size_t steps = 0;
  size_t sample = 0;      // A task's candidates are the functional ones of this many agents, drawn at random.
  double turnover = 0;    // The share of tasks that is replaced in each step. A group is replaced whole.
  double functional = 1;  // The chance that an agent can do a class of task at all.
  double grouped = 0;     // The share of tasks that is in AND groups.
  uint64_t seed = 0;
};

// The changes of one run. They do not depend on the solver. Not thread-safe.
class TeamScript {
 public:
  explicit TeamScript(const TeamShape& shape);

  // The first builds the problem; each later one is a step's turnover.
  Batch Next();

 private:
  // A unit is a group or a task outside the groups.
  void Add(size_t unit, Batch& batch);
  void Remove(size_t unit, Batch& batch) const;
  std::pair<size_t, size_t> TasksOf(size_t unit) const;

  const TeamShape shape_;
  const size_t groups_;
  Random random_;
  std::vector<double> capabilities_;  // By agent, then class.
  std::vector<size_t> agents_;        // In the order of the last draw.
  std::vector<size_t> units_;         // Likewise.
  bool built_ = false;
  double due_ = 0;  // Units to replace.
};

struct TeamRun {
  double reward = 0;  // Over all steps.
  Traffic traffic;
};

absl::StatusOr<TeamRun> Simulate(const TeamShape& shape, const SolverChoice& solver);

}  // namespace muster::capacity
