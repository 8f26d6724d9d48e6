// The tiers of the deadline model. An agent is spare for a task if it is idle, or on its way to a task of a lower tier.
// A task is kept waiting if spare agents could complete it and no plan does, or if they could complete it by themselves
// and all be there much sooner than its first agent. The rules see to the order within a route.
//
// Within a tier, the task with the earliest deadline has the first choice. Cost: for a task, the spare agents; for a
// spare agent, the tasks above its tier.
#pragma once

#include <memory>

#include "solvers/world/tier_check.h"
#include "solvers/world/view.h"

namespace muster {

std::unique_ptr<TierCheck> MakeDeadlineTierCheck(const WorldView& world);

}  // namespace muster
