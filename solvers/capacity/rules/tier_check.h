// The tiers of the capacity model. An unserved task, or group, is kept waiting if it is worth anything and its
// candidates would have the room without their tasks of lower tiers. Those that are worth least for their load make
// way.
#pragma once

#include <memory>

#include "solvers/world/tier_check.h"
#include "solvers/world/view.h"

namespace muster {

std::unique_ptr<TierCheck> MakeCapacityTierCheck(const WorldView& world);

}  // namespace muster
