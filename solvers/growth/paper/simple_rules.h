// The two simple strategies of Parker, Farinelli and Gini, Section 5.1. Neither looks at costs or curves, so they act
// only when something changes.
//
// `all-on-one` sends every agent to the oldest task that it can reach. `uniform` gives the tasks equal numbers of
// agents, and the older tasks the odd ones. The paper has no travel there, and so no word on who goes: here an agent
// stays if its task has room for it, and otherwise takes the nearest that has.
//
// Cost of a change: a check for each agent, and for each task that an agent which must move looks at.
#pragma once

#include "solvers/world/solver.h"

namespace muster {

SolverType AllOnOneType();
SolverType UniformType();

}  // namespace muster
