#pragma once

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "solvers/problem/change.h"
#include "solvers/world/world.h"

namespace muster {

// The latest time that a clock can show or a task can name.
inline constexpr Seconds kLatestTime = 1'000'000'000'000;

// Checks what the boundary cannot, because it depends on the problem: that ids are known or new, and that a task's
// fields agree once a change is merged in, and that the problem stays within its limits. Each change sees those before
// it, and the world is not touched.
//
// The error names the change, the id and the cause. Cost: the size of the changes and of the tasks that they name.
absl::Status CheckBatch(const World& world, const Batch& batch, const ProblemLimits& limits,
                        absl::FunctionRef<absl::Status(const SolverChoice&)> check_solver);

}  // namespace muster
