#pragma once

#include <vector>

#include "absl/functional/function_ref.h"
#include "solvers/world/view.h"

namespace muster {

// Coalition model: the best team for a task among the candidates that are accepted, beside those pinned there. Empty if
// none adds anything.
std::vector<AgentIndex> BestTeam(const WorldView& world, TaskIndex task, absl::FunctionRef<bool(AgentIndex)> accepts);

}  // namespace muster
