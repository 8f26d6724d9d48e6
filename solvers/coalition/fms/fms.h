// `fms` and `bnb-fms`: Fast-Max-Sum (Ramchurn et al. 2010), and the same with domain pruning and branch and bound
// (Macarthur, Stranders, Ramchurn and Jennings 2011).
//
// Each agent is a variable node and each task a function node. A repair has these stages. Each starts from the nodes
// that the change touched, and its header states its departures from the papers.
// 1. `bnb-fms` only: agents drop the tasks at which they can never be best placed (domain_pruner.h).
// 2. Tasks send bids and agents send prices until these stop changing (max_sum.h). `bnb-fms` searches tables by branch
//    and bound (table_search.h), where `fms` enumerates them. The best allocation of any round is kept (incumbent.h).
// 3. Unless `recruit` is 0, tasks improve on that allocation a whole team at a time (recruiter.h).
//
// Invariants: nothing is proposed before the repair ends or is concluded, and nothing worse than the standing
// allocation. Where the graph has no cycle and the limits do not bind, the result is optimal to within the tie-break.
//
// Cost: `rounds` turns at most for each node that is reached, whose number follows the change (nodes/agenda.h).
#pragma once

#include "solvers/world/solver.h"

namespace muster {

SolverType FmsType();
SolverType BnbFmsType();

}  // namespace muster
