#pragma once

#include "solvers/world/model.h"

namespace muster {

ModelType CoalitionModel();

}  // namespace muster
