// `greedy`: the centralised greedy baseline of Scerri et al. (2005).
//
// A central node takes the pairs of task and candidate in falling order of gain / load, and makes each assignment that
// raises the objective. A group is one entry in that order: its tasks go to their best candidates together, or not at
// all.
//
// Messages: a changed task or group reports to the centre. So does each agent that has changed or is a candidate of a
// changed task, since only an agent knows its values and loads. The centre waits for all reports, and ends with one
// message to each agent whose tasks have changed.
//
// Departures from the paper, all in the baseline's favour:
// - Only what changed is reported, and only the pairs near it are considered again.
// - A pair may move a task to a better agent, or evict tasks that are worth less (MAXCAP). Evicted tasks are considered
//   again.
//
// Invariant: the objective never falls. Cost: a heap entry for each pair of a task that is touched or evicted, and of
// an agent that gains room. A task or group is placed at most 16 times in a repair.
#pragma once

#include "solvers/world/solver.h"

namespace muster {

SolverType CapacityGreedyType();

}  // namespace muster
