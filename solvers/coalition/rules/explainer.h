#pragma once

#include "solvers/world/explain/explainer.h"

namespace muster {

const Explainer& CoalitionExplainer();

}  // namespace muster
