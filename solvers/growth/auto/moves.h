// The neighbourhood moves of the simulated annealing in search.h: random edits to the tasks' teams, to the order of the
// tasks, and to the times at which agents leave.
#pragma once

#include <cstdint>

#include "solvers/growth/auto/neighbourhood.h"

namespace muster::growth {

// Makes one random move within the neighbourhood. The same `draw` gives the same move on the same plan. Returns false
// if the move does not apply; part of it may have been made by then, and the caller must undo that.
bool MakeMove(Plan& plan, Neighbourhood& near, uint64_t draw);

}  // namespace muster::growth
