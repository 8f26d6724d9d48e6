#include "cli/scenario_flags.h"

#include <cstdint>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "cli/field_flags.h"
#include "report/text.h"
#include "solvers/model/status.h"

namespace muster {
namespace {

constexpr uint64_t kLargestFleet = 1'000'000;

// "10-300", or "120" for always that.
absl::Status ParseWorkloadRange(const std::string& text, ScenarioOptions& options) {
  const std::vector<std::string> ends = absl::StrSplit(text, '-');
  uint32_t least = 0;
  uint32_t most = 0;
  if (ends.size() > 2 || !absl::SimpleAtoi(ends.front(), &least) || !absl::SimpleAtoi(ends.back(), &most) ||
      least > most) {
    return absl::InvalidArgumentError(absl::StrCat("\"", text, "\" is not a range of whole seconds like 10-300"));
  }
  options.least_workload = least;
  options.most_workload = most;
  return absl::OkStatus();
}

Flag AddAmountFlag(Command& command, const std::string& name, double& amount, const std::string& help) {
  return command.AddParsed(name, help, FormatNumber(amount), false,
                           [&amount](const std::string& text) { return ParseAmount(text, amount); });
}

void AddWorkloadFlags(Command& command, ScenarioFlags& flags) {
  const auto draw = [&flags](const std::string& text) {
    flags.columns.workload.clear();
    return ParseWorkloadRange(text, flags.options);
  };
  const auto read = [&flags](const std::string& column) {
    flags.columns.workload = {column};
    flags.columns.workload_required = true;
    return absl::OkStatus();
  };
  const std::string range = absl::StrCat(flags.options.least_workload, "-", flags.options.most_workload);
  const Flag drawn =
      command.AddParsed("--workload", "Draw each incident's seconds of work from this range", range, false, draw)
          .ValueName("MIN-MAX");
  command
      .AddParsed("--workload-column", "Read them from this column (default: \"workload\", if there is one)", "", false,
                 read)
      .ValueName("NAME")
      .Excludes(drawn);
}

v1::Location ToLocation(const GeoPoint& point) {
  v1::Location location;
  location.set_latitude(point.latitude);
  location.set_longitude(point.longitude);
  return location;
}

}  // namespace

void AddFleetSizeFlag(Command& command, ScenarioOptions& options) {
  const auto parse = [&options](const std::string& text) {
    MUSTER_RETURN_IF_ERROR(ParseFlag(text, options.agents));
    if (options.agents <= kLargestFleet) return absl::OkStatus();
    return absl::InvalidArgumentError(absl::StrCat(text, " is more than ", FormatCount(kLargestFleet)));
  };
  command.AddParsed("--agents", "The size of the fleet", absl::StrCat(options.agents), false, parse)
      .ValueName("NUMBER");
}

void AddScenarioFlags(Command& command, ScenarioFlags& flags) {
  command.Add("records", flags.records, "CSV with date, time, latitude and longitude, or - for standard input")
      .Required();
  command.Add("--stations", flags.stations, "CSV with name, latitude and longitude (default: start at incidents)")
      .ValueName("FILE");
  AddFleetSizeFlag(command, flags.options);
  AddAmountFlag(command, "--speed", flags.options.speed, "The agents' metres per second").ValueName("NUMBER");
  AddWorkloadFlags(command, flags);
  AddAmountFlag(command, "--response-target", flags.options.response_target,
                "A deadline is the call time + this + the workload")
      .ValueName("SECONDS");
  command.Add("--seed", flags.options.seed, "Seeds all random choices").ValueName("NUMBER");
}

absl::StatusOr<LoadedScenario> LoadScenario(const ScenarioFlags& flags) {
  MUSTER_ASSIGN_OR_RETURN(const IncidentRecords records, ReadIncidents(flags.records, flags.columns));
  std::vector<Station> stations;
  if (flags.stations) {
    MUSTER_ASSIGN_OR_RETURN(stations, ReadStations(*flags.stations));
  }
  LoadedScenario loaded = {.scenario = MakeScenario(records.incidents, stations, flags.options)};
  for (const Incident& incident : records.incidents) {
    if (incident.attendance_seconds) loaded.recorded_responses.push_back(*incident.attendance_seconds);
  }
  return loaded;
}

v1::Problem FleetProblem(const Scenario& scenario) {
  v1::Problem problem;
  problem.mutable_config()->set_model(v1::MODEL_DEADLINE);
  problem.mutable_config()->set_metric(v1::METRIC_HAVERSINE);
  for (const Scenario::Vehicle& vehicle : scenario.fleet) {
    v1::Agent& agent = *problem.add_agents();
    agent.set_id(vehicle.id);
    *agent.mutable_location() = ToLocation(vehicle.location);
    agent.set_speed(vehicle.speed);
  }
  return problem;
}

v1::Task CallTask(const Scenario::Call& call) {
  v1::Task task;
  task.set_id(call.id);
  *task.mutable_location() = ToLocation(call.location);
  task.set_release(call.release);
  task.set_workload(call.workload);
  task.set_deadline(call.deadline);
  return task;
}

}  // namespace muster
