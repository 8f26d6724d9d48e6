// Problems for the deadline solvers' tests.
#pragma once

#include <string>
#include <vector>

#include "solvers/base/random.h"
#include "solvers/run.h"

namespace muster {

// On a line. Speed and work rate are 1, so a trip takes its length and lone work its workload.
AgentSpec AgentAt(const std::string& id, double x);
TaskSpec TaskAt(const std::string& id, double x, double workload, Seconds deadline);

// Defaults, but for less effort from `auto`, to keep the tests quick.
Parameters QuickParameters(const std::string& solver);

// A run that fails is a failure of the test.
RunResult Solved(ProblemSpec problem, const std::string& solver, std::vector<TimedChange> script = {});

std::vector<std::string> DeadlineSolverNames();

struct Scale {
  int agents = 0;
  int tasks = 0;
  int side = 0;  // Of the square. It is small, so that ties are common.
  Seconds last_release = 0;
  Seconds longest_window = 0;
};

// Unequal agents, and tasks of which many need a team.
AgentSpec RandomAgent(Random& random, const std::string& id, const Scale& scale);
TaskSpec RandomTask(Random& random, const std::string& id, const Scale& scale, Seconds now = 0);
// Four seeds in a row give the four rate rules.
ProblemSpec RandomProblem(uint64_t seed, const Scale& scale);

}  // namespace muster
