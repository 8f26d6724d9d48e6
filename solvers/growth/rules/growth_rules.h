// The growth model (Parker, Farinelli and Gini): each second a task's cost f becomes f + h(f), less the work rates of
// the agents that are there, and it is finished at 0. An agent has at most one task. The objective is the growth so
// far.
//
// A task is uncontainable while the whole fleet together could not bring its cost down to 0. It stays open and goes on
// growing, up to kLargestCost, since more agents or a report may yet change that.
//
// Cost: each second, one step for each task and each agent at work. The clock jumps only while nothing grows or
// shrinks.
#pragma once

#include <memory>

#include "solvers/world/rules.h"

namespace muster {

std::unique_ptr<Rules> MakeGrowthRules(State& state);

}  // namespace muster
