// The paper's flood scenario: agents travel to tasks and work them off before their deadlines, while more tasks appear.
//
// The paper leaves its simulator undescribed. Here an agent moves one cell of a grid, or does one unit of work, in each
// step. A task's candidates are the 5 nearest agents, and a team is worth 1 / the steps until it would complete the
// task, or 0 if that is too late. The values are refreshed, and the solver asked, whenever a task appears or ends.
#pragma once

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "experiments/bounded/trial.h"

namespace muster::bounded {

struct Cell {
  int64_t x = 0;
  int64_t y = 0;
};

struct FloodTask {
  Cell cell;
  int64_t release = 0;
  int64_t deadline = 0;
  int64_t workload = 0;
};

struct Flood {
  std::vector<Cell> agents;
  std::vector<FloodTask> tasks;
  int64_t steps = 0;
};

// 10 agents and n tasks on a grid of 20 by 20, with 10 more tasks, one every n steps, over 10n steps. A workload is up
// to 5n, and a deadline up to 10n after the task appears.
Flood MakeFlood(size_t tasks, uint64_t seed);

// The same flood with every task known, and open to work, from the start.
Flood WithForesight(Flood flood);

// Plays the flood on a fresh trial, and returns the tasks completed in time.
absl::StatusOr<int> PlayFlood(Flood flood, Trial& trial);

}  // namespace muster::bounded
