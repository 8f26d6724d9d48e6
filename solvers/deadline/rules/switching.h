#pragma once

#include <algorithm>

#include "solvers/problem/problem.h"

namespace muster {

// The name and the default of the parameter of `auto`, which the tier check follows too.
inline constexpr const char* kSwitchSecondsName = "switch_seconds";
inline constexpr double kSwitchSeconds = 10;

// How much sooner arrivals have to be to turn the agent round. By default that is above the noise in its position.
inline double SwitchSeconds(const Problem& problem, AgentIndex agent) {
  const Parameters& given = problem.config.solver.parameters;
  const auto found = given.empty() ? given.end() : given.find(kSwitchSecondsName);
  return found != given.end() ? found->second : std::max(kSwitchSeconds, problem.NoiseSeconds(agent));
}

}  // namespace muster
