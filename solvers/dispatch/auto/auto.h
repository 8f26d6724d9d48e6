// The default solver of the dispatch model. Repair places what has changed at once. In spare time, Annealer improves
// the plan where Agenda says. docs/solvers/dispatch.md describes the method.
//
// The solver is centralised: it sends no messages, and its checks are all the centre's.
#pragma once

#include "solvers/world/solver.h"

namespace muster::dispatch {

SolverType AutoType();

}  // namespace muster::dispatch
