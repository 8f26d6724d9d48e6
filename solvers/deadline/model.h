#pragma once

#include "solvers/world/model.h"

namespace muster {

ModelType DeadlineModel();

}  // namespace muster
