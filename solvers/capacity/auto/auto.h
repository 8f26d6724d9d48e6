// `auto` of the capacity model: ejection-chain repair, then large-neighbourhood search guided by Lagrangian relaxation.
//
// After a change it works in this order:
// 1. It copies what changed into its own allocation (working_allocation.h), and updates the affected terms of the upper
//    bound (lagrangian_bound.h).
// 2. It repairs the allocation by short ejection chains (ejection_chain_repair.h), and proposes the result.
// 3. In spare time it improves the multipliers and the allocation around the change (search.h), until it finds nothing
//    more or the bound proves the allocation optimal.
//
// It is a single node, so it sends no messages and its NCCCs are its constraint checks. One check is one evaluation of
// one agent for one task: the gain or load of that edge is read and weighed.
//
// Invariants: each proposal strictly raises the objective. A budget only decides between which two steps the work
// pauses, so the results do not depend on how it is sliced.
//
// Cost of a change: its edges and a bounded region around them. Memory is linear in the edges.
#pragma once

#include "solvers/world/solver.h"

namespace muster {

SolverType CapacityAutoType();

}  // namespace muster
