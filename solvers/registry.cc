#include "solvers/registry.h"

#include <vector>

namespace muster {

std::span<const SolverType> AllSolvers() {
  static const auto* const solvers = new std::vector<SolverType>{};
  return *solvers;
}

}  // namespace muster
