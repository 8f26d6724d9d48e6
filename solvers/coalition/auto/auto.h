// `auto` of the coalition model: an auction algorithm for weighted set packing, with a Lagrangian bound.
//
// It keeps a price on each agent. The prices are the multipliers of an upper bound (lagrangian_bound.h), and the
// starting point of each auction (auction.h). The parts of an auction's outcome that raise the objective are proposed
// (merger.h).
//
// A change is repaired by one short auction among the tasks that it touches (round.h), and a few longer ones follow
// there. When most of the problem is new, or many changes have left a wide gap between bound and objective, auctions of
// the whole problem run in spare time (global_search.h). A change delays those, but does not undo their work.
// A new problem in which every task takes one agent goes to the Hungarian method instead (hungarian.h).
//
// It is a single node, so it sends no messages and its NCCCs are its constraint checks. One check is one evaluation of
// one agent for one task: a candidate is weighed when the task's best team, or its bid, is sought.
//
// Cost of a change: a fixed number of price updates for each task that it touches. Memory is linear in the edges.
#pragma once

#include "solvers/world/solver.h"

namespace muster {

SolverType CoalitionAutoType();

}  // namespace muster
