// What records leave open, filled in: a fleet, and each incident's workload and deadline.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "cli/records/records.h"

namespace muster {

struct ScenarioOptions {
  // An incident without a workload gets whole seconds drawn evenly from this range, both ends included.
  int64_t least_workload = 10;
  int64_t most_workload = 300;
  // In seconds. A deadline is the call time + this + the workload.
  double response_target = 600;
  uint64_t agents = 150;
  // In metres a second.
  double speed = 13.4;
  uint64_t seed = 0;
};

struct Scenario {
  struct Vehicle {
    std::string id;
    GeoPoint location;
    double speed = 0;
  };
  // Times are in seconds.
  struct Call {
    std::string id;
    GeoPoint location;
    double release = 0;
    double workload = 0;
    double deadline = 0;
  };

  std::vector<Vehicle> fleet;
  // In order of release.
  std::vector<Call> calls;
};

// `incidents` are at least one, in call order. The fleet is dealt out over `stations` in turn, and named after them
// ("Soho-2"). With no stations, it stands at a seeded sample of the incidents' places, which follows demand. The size
// of the fleet has no effect on the workloads.
Scenario MakeScenario(const std::vector<Incident>& incidents, const std::vector<Station>& stations,
                      const ScenarioOptions& options);

}  // namespace muster
