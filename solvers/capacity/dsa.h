// `dsa` of the capacity model: the Distributed Stochastic Algorithm (Fitzpatrick and Meertens 2003), the distributed
// baseline of Scerri et al. (2005).
//
// Each task tells its candidates what they would add by taking it. In each round, an agent that has heard something
// acts with chance `activation`: it picks its best set of tasks by MAXCAP, drops the others, and claims the new ones.
// A task goes to the best claim. Agents that act together can clash, and then one has dropped its tasks for nothing.
//
// Departures, all in the baseline's favour:
// - Only what changed is sent, and through the task, not to every agent that shares a task.
// - A repair starts from the standing allocation, and the best allocation of any round is kept.
// - Alone, no task of a group is worth anything, so plain DSA would never start one. A group opens as many tasks as it
//   needs, and adds to each the gain that hangs on it. When the agents have come to rest, the groups that are furthest
//   from whole try other tasks or give up, until a change makes room near them.
// - The end of a round, the best round and the order of giving up are known without messages.
//
// Cost: a message to each candidate when a task changes hands. An agent moves at most `moves` times in a repair.
#pragma once

#include "solvers/world/solver.h"

namespace muster {

SolverType CapacityDsaType();

}  // namespace muster
