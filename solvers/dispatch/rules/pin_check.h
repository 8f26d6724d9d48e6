#pragma once

#include "solvers/world/model.h"

namespace muster::dispatch {

// Refuses a pin for which the crew has no place, or that the agent could not follow even if it went straight there.
// With `force_pins`, windows and the end of the shift do not count.
absl::Status CheckDispatchPin(const PinRequest& pin);

}  // namespace muster::dispatch
