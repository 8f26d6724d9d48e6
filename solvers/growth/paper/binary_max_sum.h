// Binary max-sum for growing tasks (Parker, Farinelli and Gini), run afresh every second.
//
// An agent's node holds a binary variable for each task that it may take (an option), with their travel penalties
// (Equation 8) and the factor that lets it take exactly one (Equation 6). A task's node holds the growth that each size
// of crew leads to (Equation 7). After each iteration the tasks report the value of the agents' current choices to a
// root, which tells the agents to keep them if they are the best so far (Zivan 2008). The first allocation valued is
// the standing one.
//
// Departures from the paper:
// - The forecast follows the task's own curve, up to a horizon that grows with the mean trip: see task_utility.h.
// - The task's factor counts agents at their mean rate. An agent's own rate enters through its variable's unary value,
//   and the allocation that is kept is judged by the real rates.
// - Equal agents get equal messages, and would all oscillate together. So each agent damps the messages that it
//   receives by a seeded share of its own, and reinforces the options that it has preferred so far, more with each
//   iteration.
// - An agent has variables only for its nearest tasks, and one with a single option just takes it.
//
// Cost of an iteration: two messages for each option, one for each task, and n log n at a task with n options.
#pragma once

#include "solvers/world/solver.h"

namespace muster {

SolverType BinaryMaxSumType();

}  // namespace muster
