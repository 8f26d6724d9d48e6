#pragma once

#include <functional>

#include "server/live/limits.h"
#include "server/live/thread_pool.h"
#include "server/store/committer.h"
#include "solvers/engine.h"

namespace muster {

// What instances share. It outlives them.
struct Runtime {
  ThreadPool& pool;
  Committer* committer = nullptr;  // Null: nothing is stored.
  bool store_is_shared = false;    // With other replicas.
  Limits limits;
  std::span<const SolverType> solvers = AllSolvers();
  // Unix time, in seconds.
  std::function<double()> wall_time;
  // Told, for each change, the seconds from its arrival to the allocation that answers it.
  std::function<void(Model, double)> observe_latency;
  // How long an instance leaves the store alone after a failed write.
  absl::Duration storage_pause = absl::Seconds(1);

  EngineOptions engine_options() const {
    return {.solvers = solvers,
            .max_repair_work = static_cast<int64_t>(std::min(limits.repair_work, ProblemLimits::kNone / 4)),
            .limits = limits.problem};
  }
};

}  // namespace muster
