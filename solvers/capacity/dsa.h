// `dsa` of the capacity model: the Distributed Stochastic Algorithm (Fitzpatrick and Meertens 2003), the distributed
// baseline of Scerri et al. (2005).
//
// Each task tells its candidates what they would add to the objective by taking it. In each round, an agent that has
// received news acts with probability `activation`: it picks its best set of tasks by MAXCAP, drops its others, and
// claims the new ones. A task goes to the claim with the greatest gain. Two agents that act in the same round can claim
// the same task, and the loser has then dropped its tasks for nothing.
//
// Departures, all in the baseline's favour:
// - Only what changed is sent, and through the task, not to every agent that shares a task.
// - A repair starts from the standing allocation, and the best allocation of any round is kept.
// - No task of a group is worth anything alone, so plain DSA would never start a group. Here a group opens as many
//   tasks to claims as it needs, and gives each a bonus for the gain that depends on it (dsa_groups.h). When no agent
//   wants to move, the least complete groups try other tasks, or close until a change makes room near them.
// - The end of a round, the best round and the order in which groups close are known without messages.
//
// Cost: a message to each candidate when a task changes holder. An agent moves at most `moves` times in a repair.
#pragma once

#include "solvers/world/solver.h"

namespace muster {

SolverType CapacityDsaType();

}  // namespace muster
