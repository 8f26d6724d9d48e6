#pragma once

#include "experiments/experiment.h"
#include "solvers/engine.h"

namespace muster {

// Lets the solver finish its repair, and improve for at most that much CPU time.
inline void Improve(Engine& engine, double seconds) {
  const double until = ProcessCpuSeconds() + seconds;
  while (engine.repairing() || (!engine.idle() && ProcessCpuSeconds() < until)) {
    Budget budget(100'000);
    engine.Step(budget);
  }
  engine.Conclude();
  engine.world().TakeDifference();
}

}  // namespace muster
