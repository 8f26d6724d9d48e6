// `greedy`: the centralised baseline of Scerri et al. (2005).
//
// A centre takes pairs of task and candidate in order of gain for load, and makes each assignment that raises the
// objective. A group is one entry in that order: its tasks go to their best candidates together, or not at all.
//
// Messages: a changed task or group reports to the centre, and so does each agent that is changed or is a candidate of
// a changed task, since values and loads are the agents' own. The centre waits for all reports, and ends with one
// message to each agent whose tasks have changed.
//
// Departures, all in the baseline's favour:
// - Only what changed is reported, and only the pairs near it are taken again.
// - A pair may move a task to a better agent, or push out tasks that are worth less (MAXCAP). Those are taken again.
//
// Invariant: the objective never falls. Cost: a heap entry for each pair of a task that is touched or pushed out, and
// of an agent that gains room. A task or group is placed at most 16 times in a repair.
#pragma once

#include "solvers/world/solver.h"

namespace muster {

SolverType CapacityGreedyType();

}  // namespace muster
