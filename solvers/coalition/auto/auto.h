// The default solver of the coalition model. It keeps a price on each agent, which proves a bound (proof.h) and is
// where each auction of agents starts from (auction.h). The parts of an auction's outcome that gain are proposed
// (merger.h).
//
// A change is answered by one short auction among the tasks that it touches (round.h). A few longer ones follow there.
// When most of the problem is new, or many changes have left a wide gap, auctions of the whole run in the time that is
// left (wide_search.h). A change delays those and does not undo their work.
//
// It is centralised, so it sends no messages; a check is one team, or partial team, valued. Cost of a change: a fixed
// number of sales for each task that it touches. Memory is linear in the candidate pairs.
#pragma once

#include "solvers/world/solver.h"

namespace muster {

SolverType CoalitionAutoType();

}  // namespace muster
