// RT-LFF: real-time latest finishing first, the centralised baseline of Parker, Farinelli and Gini, in their version
// that minimises growth.
//
// While there are free agents, the task that would finish last gets the nearest. Then, each second, the tasks take
// agents from each other, starting with the task that would finish last. An agent moves if, counting its trip,
//
//   the growth saved > min_gain * the two tasks' forecast growth + the switching cost.
//
// The paper describes the method only in words, so these choices are Muster's:
// - Among the tasks that would never finish, the one that lacks the least work rate comes first, so that a small fleet
//   is not spread too thin to save any. Such a task may take any agent that another can spare.
// - An agent moves at most once a round.
// - Forecasts assume that each crew stays as it is until its task is finished.
//
// Cost of a round: two forecasts for each option of each agent, and as many again for a task's options after each move.
#pragma once

#include "solvers/world/solver.h"

namespace muster {

SolverType RtLffType();

}  // namespace muster
