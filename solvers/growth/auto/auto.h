// The default solver of the growth model. It keeps a plan of every agent's coming tasks (plan.h), so it weighs a trip
// against all the growth that follows from it, and moves an agent only when the whole plan gains.
//
// A change is answered in two steps. First the forecasts downstream of it are renewed, tasks that would now be lost get
// a team and idle agents a task (repair.h), and the orders are published (dispatcher.h). Then a search improves the
// plan around the change, within an allowance of work (search.h), and the orders are published again.
//
// It is centralised, so it sends no messages; a check is one forecast of a task. Cost of a repair: the tasks downstream
// of the change, whose number follows the length of the routes and not the size of the problem.
#pragma once

#include "solvers/world/solver.h"

namespace muster {

SolverType GrowthAutoType();

}  // namespace muster
