#pragma once

namespace muster {

// Solvers ask this, so that they forgive no more rounding error than the rules do.
constexpr bool LoadFits(double load, double capacity) { return load <= capacity + 1e-9 + 1e-13 * capacity; }

}  // namespace muster
