#pragma once

#include "solvers/world/explain/explainer.h"

namespace muster {

const Explainer& DeadlineExplainer();

}  // namespace muster
