#pragma once

#include "solvers/world/model.h"

namespace muster {

ModelType DispatchModel();

}  // namespace muster
