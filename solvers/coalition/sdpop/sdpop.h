// `sdpop`: S-DPOP (Petcu and Faltings 2005), exact dynamic programming on a pseudo-tree that reuses its tables after a
// change.
//
// The agents are put in an elimination order. Each task gives its table of values to its earliest candidate. Each agent
// adds up the tables that it was given, maximises over its own choice, and sends the result (UTIL) to its parent: the
// earliest agent that the result still depends on. Choices then flow back down (VALUE). After a change, only the tables
// between the changed tasks and their root are recomputed, and only as far up as they come out different.
//
// The tables' shapes go up the tree before any is filled, so a problem that needs more than `memory_limit_mb` is
// refused with RESOURCE_EXHAUSTED before the memory is taken.
//
// Departures from S-DPOP:
// - The pseudo-tree is the elimination tree of ordering.h, not a depth-first tree. It is kept after a change, with new
//   agents as leaves, and is rebuilt once its tables have grown fourfold or would pass the limit.
// - A table distinguishes only those choices of an agent that matter below it, as Fast-Max-Sum's messages do.
// - Agents take their turns in tree order, so each sends one UTIL for a batch of changes, not one for each UTIL that it
//   receives.
//
// Cost: exponential in the width of the tree, which is at least the number of a task's candidates.
#pragma once

#include "solvers/world/solver.h"

namespace muster {

SolverType SdpopType();

}  // namespace muster
