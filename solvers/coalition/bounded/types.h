// The solvers of bounded_max_sum.h, as the registry names them.
#pragma once

#include "solvers/world/solver.h"

namespace muster {

SolverType BmsType();
SolverType BfmsType();
SolverType GreedyBfmsType();

}  // namespace muster
