#include <algorithm>
#include <array>
#include <functional>
#include <iostream>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "cli/commands/commands.h"
#include "cli/formats/problem_file.h"
#include "cli/json.h"
#include "cli/problem_flags.h"
#include "cli/scenario_flags.h"
#include "server/codec/read_specs.h"
#include "solvers/base/status.h"
#include "solvers/engine.h"

namespace muster {
namespace {

struct ImportFlags {
  ScenarioFlags scenario;
  FormatOptions format;
  bool json = false;
};

// An item a line, so that the file can be read, searched and compared.
template <typename Items, typename ToMessage = std::identity>
void PrintJsonList(const char* name, const Items& items, ToMessage to_message = {}) {
  std::cout << ",\n\"" << name << "\":[";
  const char* separator = "\n";
  for (const auto& item : items) std::cout << std::exchange(separator, ",\n") << ToJson(to_message(item), Zeros::kOmit);
  std::cout << ']';
}

absl::Status ImportIncidents(const ImportFlags& flags, const TextFile& file) {
  if (flags.format != FormatOptions()) return file.Error("--scale and --round are for VRPLIB and Solomon files");
  MUSTER_ASSIGN_OR_RETURN(const LoadedScenario loaded, LoadScenario(flags.scenario, file));
  const v1::Problem fleet = FleetProblem(loaded.scenario);
  std::cout << "{\"config\":" << ToJson(fleet.config(), Zeros::kOmit);
  PrintJsonList("agents", fleet.agents());
  PrintJsonList("tasks", loaded.scenario.calls, &CallTask);
  std::cout << "}\n";
  return absl::OkStatus();
}

absl::Status ImportRouting(const ImportFlags& flags, const std::vector<std::string>& given, const TextFile& file) {
  constexpr std::array kApplicable = {"--fleet",      "--scale",    "--round", "--speed",
                                      "--date-order", "--encoding", "--seed",  "--json"};
  for (const std::string& flag : given) {
    if (std::ranges::count(kApplicable, flag) == 0)
      return file.Error(flag + " would be ignored: it is for incident records");
  }
  FormatOptions options = flags.format;
  options.encoding = flags.scenario.reading.encoding;
  options.date_order = flags.scenario.reading.date_order;
  if (std::ranges::count(given, "--speed") > 0) options.speed = flags.scenario.options.speed;
  MUSTER_ASSIGN_OR_RETURN(ImportedProblem imported, LoadProblem(file, options));
  v1::Problem& problem = imported.problem;
  problem.mutable_config()->set_seed(flags.scenario.options.seed);
  // What is printed is a problem that `solve` and `create` accept.
  MUSTER_ASSIGN_OR_RETURN(ProblemSpec spec, ReadProblem(problem));
  MUSTER_RETURN_IF_ERROR(Engine::Create(std::move(spec), {}).status());

  std::cout << "{\"config\":" << ToJson(problem.config(), Zeros::kOmit);
  PrintJsonList("agents", problem.agents());
  PrintJsonList("tasks", problem.tasks());
  if (!problem.routes().empty()) PrintJsonList("routes", problem.routes());
  if (!problem.places().empty()) PrintJsonList("places", problem.places());
  if (!problem.travel_matrices().empty()) PrintJsonList("travelMatrices", problem.travel_matrices());
  std::cout << "}\n";
  return absl::OkStatus();
}

absl::Status RunImport(const ImportFlags& flags, const std::vector<std::string>& given) {
  MUSTER_ASSIGN_OR_RETURN(const TextFile file, ReadTextFile(flags.scenario.records, flags.scenario.reading.encoding));
  const bool is_routing = flags.format.fleet || FormatOf(file, flags.format) != ProblemFormat::kOwn;
  return is_routing ? ImportRouting(flags, given, file) : ImportIncidents(flags, file);
}

}  // namespace

void AddImportCommand(Command program) {
  Command command = program.Subcommand(
      "import", "Print incident records, sheets, or a VROOM, VRPLIB or Solomon file as a problem file");
  auto flags = std::make_shared<ImportFlags>();
  command.Runs([flags, command] { return RunImport(*flags, command.GivenFlags()); });
  AddScenarioFlags(command, flags->scenario);
  command.Add("--json", flags->json, "Changes nothing: a problem file is JSON");
  AddFormatFlags(command, flags->format);
  command.Examples({"muster import incidents.csv --stations stations.csv > problem.json",
                    "muster import incidents.csv --agents 40 --workload 60-900 | muster solve -",
                    "muster import jobs.csv --fleet vans.csv > day.json", "muster import vroom-input.json > day.json"});
}

}  // namespace muster
