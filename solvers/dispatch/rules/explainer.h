#pragma once

#include "solvers/world/explain/explainer.h"

namespace muster::dispatch {

// A pair that fits into the agent's route as it stands has a cost. One that does not is tried alone: if that works the
// agent is busy, and otherwise the obstacles are the limits that this lone route passes.
const Explainer& DispatchExplainer();

}  // namespace muster::dispatch
