#pragma once

#include "muster/v1/explanation.pb.h"
#include "solvers/world/explain/explanation.h"

namespace muster {

void WriteExplanation(const Explanation& explanation, v1::Explanation& out);

}  // namespace muster
