#include "solvers/world/solver.h"

#include "solvers/world/world.h"

namespace muster {

const WorldView& SolverContext::view() const { return world; }

}  // namespace muster
