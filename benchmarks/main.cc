// `muster_benchmark NAME...` runs those benchmarks, and `muster_benchmark all` every one.
#include <iostream>
#include <string>
#include <vector>

#include "benchmarks/benchmark.h"
#include "report/table.h"

int main(int argc, char** argv) {
  const std::vector<muster::Benchmark> benchmarks = {
      // The service.
      muster::LatencyBenchmark(),
      muster::TwoInstancesBenchmark(),
      muster::MemoryBenchmark(),
      muster::DurableLoadBenchmark(),
      muster::DurableFanOutBenchmark(),
      // The solvers.
      muster::AutoChangeBenchmark(),
      muster::AutoDriftBenchmark(),
      muster::SwitchingBenchmark(),
      muster::KernelsBenchmark(),
      muster::CoalitionChangeBenchmark(),
      muster::CoalitionPeerBenchmark(),
      muster::GrowthChangeBenchmark(),
      muster::GrowthDriftBenchmark(),
      // The dispatch model.
      muster::DispatchLatencyBenchmark(),
      muster::DispatchMemoryBenchmark(),
      muster::DispatchStreamBenchmark(),
      muster::DispatchSteadinessBenchmark(),
      muster::RoutePeersBenchmark(),
  };

  const auto usage = [&benchmarks](std::ostream& out) {
    muster::Table table({{""}, {""}});
    for (const muster::Benchmark& benchmark : benchmarks) table.AddRow({"  " + benchmark.name, benchmark.help});
    out << "Usage: muster_benchmark all | NAME...\n\n" << table.ToString();
  };
  std::vector<const muster::Benchmark*> chosen;
  for (const std::string& name : std::vector<std::string>(argv + 1, argv + argc)) {
    const size_t before = chosen.size();
    for (const muster::Benchmark& benchmark : benchmarks) {
      if (name == "all" || name == benchmark.name) chosen.push_back(&benchmark);
    }
    if (chosen.size() > before || name == "--help") continue;
    std::cerr << "There is no benchmark \"" << name << "\".\n";
    usage(std::cerr);
    return 2;
  }
  if (chosen.empty()) usage(std::cout);

  int exit_status = 0;
  for (const muster::Benchmark* benchmark : chosen) {
    std::cout << benchmark->name << ": " << benchmark->help << "\n" << std::flush;
    if (const absl::Status status = benchmark->run(std::cout); !status.ok()) {
      std::cerr << benchmark->name << ": " << status << "\n";
      exit_status = 1;
    }
  }
  return exit_status;
}
