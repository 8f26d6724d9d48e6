// Turns a scheduled route into the stays that are published.
#pragma once

#include <vector>

#include "solvers/dispatch/route/day.h"
#include "solvers/dispatch/route/route.h"
#include "solvers/world/rules.h"

namespace muster::dispatch {

// The stay in progress, and then the route's stops and breaks. The allocation still has the agent's earlier stays.
void ListStays(const State& state, const Day& day, AgentIndex index, const Route& route, std::vector<Stay>& stays);

}  // namespace muster::dispatch
