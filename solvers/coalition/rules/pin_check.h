#pragma once

#include "absl/status/status.h"
#include "solvers/world/model.h"

namespace muster {

// As ModelType::check_pin.
absl::Status CheckCoalitionPin(const PinRequest& pin);

}  // namespace muster
