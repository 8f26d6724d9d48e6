// The random edits that the search tries: to teams, to the order of tasks, and to the times at which agents leave.
#pragma once

#include <cstdint>

#include "solvers/growth/auto/neighbourhood.h"

namespace muster::growth {

// Makes one within the neighbourhood. The same draw gives the same edit on the same plan. Returns false if the edit
// does not apply, and may then have made part of it.
bool MakeMove(Plan& plan, Neighbourhood& near, uint64_t draw);

}  // namespace muster::growth
