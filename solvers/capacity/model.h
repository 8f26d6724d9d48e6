#pragma once

#include "solvers/world/model.h"

namespace muster {

ModelType CapacityModel();

}  // namespace muster
