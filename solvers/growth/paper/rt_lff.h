// Real-time latest finishing first, the centralised baseline of Parker, Farinelli and Gini, in their version that
// minimises growth. Each free agent in turn goes to the task that would finish last. Then, each second, the tasks from
// the last to finish on take agents from others wherever the growth saved, trip included, is large enough.
//
// The paper only describes it. Ours: of the tasks that would never finish, the one that lacks the least work rate comes
// first, so that a small fleet is not spread too thin to save any; such a task may take any agent that another can
// spare; an agent moves at most once a round. Crews are taken to stay as they are until their task is finished.
//
// Cost of a round: two forecasts for each option of each agent, and as many again for a task's options after each move.
#pragma once

#include "solvers/world/solver.h"

namespace muster {

SolverType RtLffType();

}  // namespace muster
