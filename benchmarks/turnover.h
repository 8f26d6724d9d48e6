// Problems in which a change has effects far from it, and changes that suit any problem.
#pragma once

#include <vector>

#include "solvers/base/random.h"
#include "solvers/problem/change.h"

namespace muster {

// Deadline: 10 agents with about 20 stops each, and 300 tasks.
ProblemSpec LongRoutes();
// Coalition: 400 agents, and 200 tasks whose teams are worth more than their members.
ProblemSpec Synergies();
// Capacity: 300 agents and 900 tasks with candidates from anywhere. Three tasks in five are in groups of five.
ProblemSpec GroupedTasks();

// Takes tasks away, with their groups, and makes agents unavailable, and later undoes that. About one in seven is away.
class Turnover {
 public:
  explicit Turnover(const ProblemSpec& problem);

  Batch MakeChange();

 private:
  struct Item {
    Batch leave;
    Batch come_back;
  };
  struct Pool {
    std::vector<Item> present;
    std::vector<Item> away;
  };

  Random random_{1};
  Pool tasks_;
  Pool agents_;
};

}  // namespace muster
