// Random factor graphs whose tasks have tables of uniform values, and the changes that grow them.
#pragma once

#include <cstdint>
#include <vector>

#include "solvers/problem/change.h"

namespace muster::bounded {

// The first batch builds the graph; each later one is a single change.
using Script = std::vector<std::vector<Change>>;

// The paper's first experiment: 5 agents and 5 tasks with values in [0, 1], and then one node at a time.
struct GrowthShape {
  size_t additions = 10;
  bool agents_only = false;      // Else agents and tasks take turns.
  bool degree_of_tasks = false;  // At the start it is each task that has 3 edges, or else each agent. A new node has 3.
  double least_added = 0.5;      // A new task's values lie between this and 0.5 more.
};
Script GrowingGraph(const GrowthShape& shape, uint64_t seed);

// As many agents as tasks, each task with 3 candidates; then a task is added and another removed, in turn.
struct ChurnShape {
  size_t tasks = 100;
  size_t changes = 10;
  bool scale_free = false;  // An agent is drawn in proportion to one more than its edges, or else evenly.
};
Script ChurningGraph(const ChurnShape& shape, uint64_t seed);

}  // namespace muster::bounded
