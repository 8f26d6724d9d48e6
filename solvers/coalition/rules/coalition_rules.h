// The coalition model: an agent joins at most one task, as its candidate, and each task is worth the value of its team.
//
// When a change leaves a team without its quorum, the whole team is stood down. Cost: the candidates of the tasks that
// a change or a proposal touches.
#pragma once

#include <memory>

#include "solvers/world/rules.h"

namespace muster {

std::unique_ptr<Rules> MakeCoalitionRules(State& state);

}  // namespace muster
