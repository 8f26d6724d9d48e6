// `dsa` and `opga`: the distributed local-search baselines of the coalition model.
//
// `dsa` is the Distributed Stochastic Algorithm (Fitzpatrick and Meertens 2003). Each task tells each candidate its
// marginal value to the present team: value(team with it) - value(team without it). In each round, an agent with a
// greater marginal value elsewhere moves there with probability `activation`, and tells the two tasks.
//
// `opga` (Chapman et al. 2009) plays the same game on a part of the problem. An agent follows only its own task and the
// `view` tasks with the best estimates, and the others send it nothing. An estimate is the agent's value there alone,
// plus the best equal share of what a team earns together.
//
// Invariant: a repair that ends within its limits leaves no agent with a better move among the tasks that it follows.
//
// Departures, all in the baselines' favour:
// - Only what changed is sent, a repair starts from the last choices, and the best allocation of any round is kept.
// - An agent that adds nothing may wander to a task that lacks its quorum, or no team of two would ever form.
// - OPGA's agents see the tasks that are near. Listed candidates have no distance, so here they see the best.
//
// Cost: for a task's turn, its candidates times its team; for an agent's, its links. An Agenda limits the turns.
#pragma once

#include "solvers/world/solver.h"

namespace muster {

SolverType CoalitionDsaType();
SolverType OpgaType();

}  // namespace muster
