// The deadline model: coalition formation with spatial and temporal constraints (Ramchurn et al. 2010).
//
// An allocation is a route for each agent. The rules work out its times, and drop any stay whose agent would arrive
// after the task is over, or that comes before one of a higher tier, so every proposal becomes feasible. As the future
// is then known, time jumps from the end of one task to the end of the next.
//
// The objective is the priority of the tasks completed so far and of those that the routes will complete.
#pragma once

#include <memory>

#include "solvers/world/rules.h"

namespace muster {

std::unique_ptr<Rules> MakeDeadlineRules(State& state);

}  // namespace muster
