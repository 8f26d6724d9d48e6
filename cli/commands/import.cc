#include <iostream>
#include <utility>

#include "cli/commands/commands.h"
#include "cli/json.h"
#include "cli/scenario_flags.h"
#include "solvers/base/status.h"

namespace muster {
namespace {

struct ImportFlags {
  ScenarioFlags scenario;
  bool json = false;
};

// An agent or a task a line, so that the file can be read, searched and compared.
absl::Status RunImport(const ImportFlags& flags) {
  MUSTER_ASSIGN_OR_RETURN(const LoadedScenario loaded, LoadScenario(flags.scenario));
  const v1::Problem fleet = FleetProblem(loaded.scenario);
  std::cout << "{\"config\":" << ToJson(fleet.config(), Zeros::kOmit) << ",\n\"agents\":[";
  const char* separator = "\n";
  for (const v1::Agent& agent : fleet.agents()) {
    std::cout << std::exchange(separator, ",\n") << ToJson(agent, Zeros::kOmit);
  }
  std::cout << "],\n\"tasks\":[";
  separator = "\n";
  for (const Scenario::Call& call : loaded.scenario.calls) {
    std::cout << std::exchange(separator, ",\n") << ToJson(CallTask(call), Zeros::kOmit);
  }
  std::cout << "]}\n";
  return absl::OkStatus();
}

}  // namespace

void AddImportCommand(Command program) {
  Command command = program.Subcommand("import", "Print incident records as a problem file");
  auto& flags = command.Runs(&RunImport);
  AddScenarioFlags(command, flags.scenario);
  command.Add("--json", flags.json, "Changes nothing: a problem file is JSON");
  command.Examples({"muster import incidents.csv --stations stations.csv > problem.json",
                    "muster import incidents.csv --agents 40 --workload 60-900 | muster solve -"});
}

}  // namespace muster
