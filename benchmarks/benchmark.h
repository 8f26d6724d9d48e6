// What a benchmark is. A new one is a file that offers a Benchmark, and a line here and in main.cc.
#pragma once

#include <ostream>
#include <string>

#include "absl/status/status.h"

namespace muster {

struct Benchmark {
  std::string name;
  std::string help;
  // Prints its figures. A target that is missed is an error; targets are ratios taken within the run.
  absl::Status (*run)(std::ostream& out) = nullptr;
};

Benchmark AutoChangeBenchmark();
Benchmark AutoDriftBenchmark();
Benchmark SwitchingBenchmark();
Benchmark KernelsBenchmark();
Benchmark LatencyBenchmark();
Benchmark TwoInstancesBenchmark();
Benchmark MemoryBenchmark();
Benchmark DurableLoadBenchmark();
Benchmark DurableFanOutBenchmark();
Benchmark CoalitionChangeBenchmark();
Benchmark CoalitionPeerBenchmark();
Benchmark GrowthChangeBenchmark();
Benchmark GrowthDriftBenchmark();
Benchmark DispatchLatencyBenchmark();
Benchmark DispatchMemoryBenchmark();
Benchmark DispatchStreamBenchmark();
Benchmark DispatchSteadinessBenchmark();
Benchmark RoutePeersBenchmark();

}  // namespace muster
