#include "cli/records/scenario.h"

#include <numeric>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "solvers/base/random.h"

namespace muster {
namespace {

std::vector<Scenario::Vehicle> FleetAtStations(const std::vector<Station>& stations, const ScenarioOptions& options) {
  std::vector<Scenario::Vehicle> fleet;
  absl::flat_hash_map<std::string, int> named;  // Two stations may share a name.
  for (size_t i = 0; i < options.agents; ++i) {
    const Station& station = stations[i % stations.size()];
    fleet.push_back({absl::StrCat(station.name, "-", ++named[station.name]), station.location, options.speed});
  }
  return fleet;
}

std::vector<Scenario::Vehicle> FleetAtIncidents(const std::vector<Incident>& incidents,
                                                const ScenarioOptions& options) {
  std::vector<size_t> order(incidents.size());
  std::iota(order.begin(), order.end(), 0);
  Random(Mix(options.seed, StableHash("fleet"))).Shuffle(order);
  std::vector<Scenario::Vehicle> fleet;
  for (size_t i = 0; i < options.agents; ++i) {
    fleet.push_back({absl::StrCat("agent-", i + 1), incidents[order[i % order.size()]].location, options.speed});
  }
  return fleet;
}

}  // namespace

Scenario MakeScenario(const std::vector<Incident>& incidents, const std::vector<Station>& stations,
                      const ScenarioOptions& options) {
  Scenario scenario;
  scenario.fleet = stations.empty() ? FleetAtIncidents(incidents, options) : FleetAtStations(stations, options);
  scenario.calls.reserve(incidents.size());
  Random random(Mix(options.seed, StableHash("workloads")));
  for (const Incident& incident : incidents) {
    const auto release = static_cast<double>(incident.call_time);
    const auto drawn = static_cast<double>(random.Between(options.least_workload, options.most_workload));
    const double workload = incident.workload.value_or(drawn);
    scenario.calls.push_back({.id = incident.id,
                              .location = incident.location,
                              .release = release,
                              .workload = workload,
                              .deadline = release + options.response_target + workload});
  }
  return scenario;
}

}  // namespace muster
