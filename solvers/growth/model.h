#pragma once

#include "solvers/world/model.h"

namespace muster {

ModelType GrowthModel();

}  // namespace muster
