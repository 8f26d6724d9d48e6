// `auto` of the capacity model: a quick repair, then a search that Lagrangian prices guide and bound.
//
// A change is read into the Plan, the Ledger works out the terms of the bound that it has voided, and the Mender's
// repair is proposed. The Search then improves prices and allocation around it, until it finds nothing or the bound
// proves the allocation best. It is centralised and sends no messages.
//
// Invariants: each proposal gains strictly. All work is in steps that the budget only counts, so slicing changes
// nothing. Cost: a change's edges and a bounded region around them; memory is linear in the edges.
#pragma once

#include "solvers/world/solver.h"

namespace muster {

SolverType CapacityAutoType();

}  // namespace muster
