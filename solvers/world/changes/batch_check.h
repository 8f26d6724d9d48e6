#pragma once

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "solvers/world/changes/edit.h"
#include "solvers/world/world.h"

namespace muster {

using SolverCheck = absl::FunctionRef<absl::Status(const SolverChoice&)>;

inline absl::Status AnySolver(const SolverChoice& /*choice*/) { return absl::OkStatus(); }

// Checks what the boundary cannot, because it depends on the problem: that ids are known or new, that a task's fields
// agree once a change is merged in, and that the problem stays within its limits. Each change sees those before it. The
// world is not touched: the answer is the edits that World::Apply is to make.
//
// The error names the change, the id and the cause. Cost: the size of the changes and of the tasks that they name.
absl::StatusOr<CheckedBatch> CheckBatch(const World& world, Batch batch, const ProblemLimits& limits = {},
                                        SolverCheck check_solver = &AnySolver);

}  // namespace muster
