// From the arguments that `import` and `replay` share to a scenario, and from a scenario to the API's messages.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "cli/flags/command.h"
#include "cli/records/records.h"
#include "cli/records/scenario.h"
#include "muster/v1/problem.pb.h"

namespace muster {

struct ScenarioFlags {
  std::string records;
  std::optional<std::string> stations;
  ReadOptions reading;
  ScenarioOptions options;
};

void AddScenarioFlags(Command& command, ScenarioFlags& flags);

Flag AddDateOrderFlag(Command& command, std::optional<DateOrder>& date_order);

// Adds --agents alone.
void AddFleetSizeFlag(Command& command, ScenarioOptions& options);

struct LoadedScenario {
  Scenario scenario;
  // The attendance times that the records give, in seconds.
  std::vector<double> recorded_responses;
  // Of the records and the stations.
  std::vector<RowCount> skipped;
};

absl::StatusOr<LoadedScenario> LoadScenario(const ScenarioFlags& flags);
// The same, with the records already read.
absl::StatusOr<LoadedScenario> LoadScenario(const ScenarioFlags& flags, const TextFile& file);

// A deadline problem with the scenario's fleet, and no tasks yet.
v1::Problem FleetProblem(const Scenario& scenario);

v1::Task CallTask(const Scenario::Call& call);

}  // namespace muster
