// Names the solvers.
#pragma once

#include <span>

#include "absl/status/statusor.h"
#include "solvers/world/solver.h"

namespace muster {

// The first of each model is its default, for which "auto" stands.
std::span<const SolverType> AllSolvers();

// The solver that `choice` names, once its parameters have been checked. The error lists what there is.
absl::StatusOr<const SolverType*> FindSolver(std::span<const SolverType> solvers, Model model,
                                             const SolverChoice& choice);

// `given`, and the default of each parameter that it leaves out.
Parameters WithDefaults(const SolverType& type, Parameters given);

}  // namespace muster
