// The problems of the growth experiment, which the tests and the benchmark use too.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "solvers/base/random.h"
#include "solvers/run.h"

namespace muster::growth {

// The paper's solvers, in the order of the columns of its Table 1.
inline constexpr std::array<const char*, 4> kPaperSolvers = {"binary-max-sum", "rt-lff", "all-on-one", "uniform"};

struct TableRow {
  std::string name;
  ProblemSpec problem;
  std::optional<double> optimal;
  std::array<double, kPaperSolvers.size()> paper;
};

// Table 1 of Parker, Farinelli and Gini: 20 agents and no travel. The text gives only the last of the mixed row's
// curves; with the square and linear rows' as the others, its AllOnOne and Uniform values come out as printed.
std::vector<TableRow> TableOne();

struct FireShape {
  size_t agents = 20;
  size_t fires = 12;
  double side = 100;         // Of the square; agents go 1 to 2 a second. At 0 nothing has a location.
  bool mixed = false;        // Every kind of curve, or only linear ones.
  double fierceness = 1;     // Scales all growth.
  Seconds last_release = 0;  // A third of the fires burn at the start, and the rest appear until then.
  size_t leavers = 0;        // Agents that leave in the same time.
};

AgentSpec RandomEngine(Random& random, std::string id, const FireShape& shape);
// It costs 4 to 16, and at first grows by 0.3 to 1.5 times an average agent's work, times the fierceness.
TaskSpec RandomFire(Random& random, std::string id, const FireShape& shape);

struct FireScenario {
  ProblemSpec problem;
  std::vector<TimedChange> departures;
};

FireScenario MakeFires(const FireShape& shape, uint64_t seed);

absl::StatusOr<RunResult> RunFires(FireScenario scenario, std::string solver, Parameters parameters = {});

}  // namespace muster::growth
