// The tiers of the coalition model. A task without a team is kept waiting if its candidates that are idle or on lower
// tiers could form one that is worth anything. They are taken from the lowest tiers that will do.
#pragma once

#include <memory>

#include "solvers/world/tier_check.h"
#include "solvers/world/view.h"

namespace muster {

std::unique_ptr<TierCheck> MakeCoalitionTierCheck(const WorldView& world);

}  // namespace muster
