// The default solver of the growth model. It keeps a plan of every agent's coming tasks (plan.h), so it weighs a trip
// against all the growth that follows from it, and moves an agent only when the whole plan gains.
//
// A change is answered in two steps. The repair forecasts again the tasks that the change touches, and the later tasks
// of their agents. A task that would now never finish gets a team, and an idle agent a task (repair.h). Each agent's
// first task is then published (dispatcher.h). After that a search improves the plan around the change, within an
// allowance of work (search.h), and publishes again.
//
// It is a single node, so it sends no messages. One check is one evaluation of one agent for one task. Cost of a
// repair: the tasks forecast again, whose number follows the length of the routes and not the size of the problem.
#pragma once

#include "solvers/world/solver.h"

namespace muster {

SolverType GrowthAutoType();

}  // namespace muster
