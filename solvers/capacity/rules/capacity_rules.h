// The capacity model, the extended generalised assignment problem of Scerri et al. (2005): a task has at most one
// agent, an agent's loads fit its capacity, and of a group none or exactly the needed number of tasks are served.
//
// When a change overloads an agent, it sheds the tasks worth least for their load. When one leaves a group short, the
// whole group goes unserved. Cost: the tasks of the agents and groups that a change or a proposal touches.
#pragma once

#include <memory>

#include "solvers/untimed/load.h"
#include "solvers/world/rules.h"

namespace muster {

// What serving a task through an edge adds to the objective: its value, and the delay cost that it saves.
inline double GainOf(const Task& task, const Edge& edge) { return edge.value + task.delay_cost; }

std::unique_ptr<Rules> MakeCapacityRules(State& state);

}  // namespace muster
