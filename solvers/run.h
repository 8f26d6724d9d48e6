// Solves a problem without a server.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "solvers/engine.h"

namespace muster {

struct TimedChange {
  Seconds time = 0;
  Change change;
};

struct RunOptions {
  EngineOptions engine;
  // Changes on the way, in order of time. One that the problem refuses by then ends the run with its error.
  std::vector<TimedChange> script;
  // The share of the time limit that has been used, from 0. Unset: no limit.
  std::function<double()> time_used;
  // Told the tasks that have ended and the tasks in all, as the clock runs.
  std::function<void(size_t, size_t)> on_progress;
};

struct RunResult {
  std::string solver;
  double objective = 0;
  std::optional<double> bound;
  std::vector<Assignment> assignments;  // Sorted. In the timed models, every stay as it happened or is planned.
  std::vector<Outcome> outcomes;
  Seconds end_time = 0;
  std::vector<std::string> uncontainable;
  Counts counts;
  Traffic traffic;
  uint64_t reassignments = 0;
  bool cut_short = false;             // The time limit ended a repair, or left later events unanswered.
  std::vector<std::string> warnings;  // For people: likely mistakes in the problem, and what the run left undone.
  // Dispatch model: the summaries of the explanations of tasks that lack agents at the end, or expired without any, by
  // id. Where that would take long, only the first are explained.
  std::map<std::string, std::string> unassigned;
};

// Growing tasks are followed for this long after the last release or scripted change, if they last that long.
inline constexpr Seconds kGrowthHorizon = 1'000'000;

// Runs until the solver is idle and, in the timed models, nothing more will happen or only uncontainable tasks are
// left. A solver that plans ahead runs until the last task is released. The clock is manual whatever the config says.
// Under a time limit, improvement gets a share of the time in step with the tasks released so far.
absl::StatusOr<RunResult> RunToEnd(ProblemSpec problem, RunOptions options = {});

}  // namespace muster
