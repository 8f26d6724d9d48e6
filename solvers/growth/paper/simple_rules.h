// The two simple strategies of Parker, Farinelli and Gini, Section 5.1. Neither looks at costs or curves, so they act
// only when something changes.
//
// `all-on-one` sends every agent to the oldest task that it can reach. `uniform` gives the tasks equal numbers of
// agents, with the remainder going to the oldest. That section of the paper has no travel, so it does not say which
// agents move. Here an agent stays if its task has room for it, and otherwise takes the nearest task that has.
//
// Cost of a change: a check for each agent, and for each task that an agent which must move looks at.
#pragma once

#include "solvers/world/solver.h"

namespace muster {

SolverType AllOnOneType();
SolverType UniformType();

}  // namespace muster
