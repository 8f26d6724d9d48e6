#include "experiments/experiment.h"

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "cli/commands/commands.h"
#include "cli/findings_json.h"
#include "cli/json.h"
#include "cli/records/records.h"
#include "report/progress_bar.h"
#include "report/text.h"
#include "solvers/base/status.h"
#include "solvers/world/changes/batch_check.h"

namespace muster {
namespace {

struct ExperimentFlags {
  const ExperimentType* type = nullptr;
  ExperimentInput input;
  std::optional<std::string> records;
  std::optional<std::string> stations;
  std::string out = "results";
  bool json = false;
};

// The incidents that have an attendance time. One whose station is not in the list gets the nearest.
absl::StatusOr<std::vector<Attendance>> ReadAttendances(const std::string& records_path,
                                                        const std::string& stations_path) {
  MUSTER_ASSIGN_OR_RETURN(const IncidentRecords records, ReadIncidents(records_path));
  MUSTER_ASSIGN_OR_RETURN(const std::vector<Station> stations, ReadStations(stations_path));
  const auto place_of = [](const GeoPoint& point) { return Location{.x = point.longitude, .y = point.latitude}; };
  absl::flat_hash_map<std::string, const Station*> by_name;
  for (const Station& station : stations) by_name.try_emplace(station.name, &station);

  std::vector<Attendance> attendances;
  for (const Incident& incident : records.incidents) {
    if (!incident.attendance_seconds) continue;
    const Location place = place_of(incident.location);
    const auto distance = [&](const Station& s) { return Distance(Metric::kHaversine, place_of(s.location), place); };
    const auto named = by_name.find(incident.first_station);
    const Station& station =
        named != by_name.end() ? *named->second : *std::ranges::min_element(stations, {}, distance);
    const double seconds = std::min<double>(*incident.attendance_seconds, kLatestTime);
    attendances.push_back({place, place_of(station.location), std::llround(seconds)});
  }
  if (!attendances.empty()) return attendances;
  return absl::InvalidArgumentError(absl::StrCat(records_path, ": no record has an attendance time, in a column \"",
                                                 IncidentColumns().attendance.front(), "\""));
}

absl::Status WriteResultFile(const std::string& path, const std::string& text) {
  std::ofstream file(path, std::ios::binary);
  if (file << text << std::flush) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat("could not write ", path, ": ", std::strerror(errno)));
}

absl::StatusOr<Findings> RunWithProgressBar(const ExperimentType& type, ExperimentInput input) {
  std::optional<ProgressBar> bar;
  input.on_progress = [&](uint64_t done, uint64_t total) {
    if (!bar) bar.emplace(type.name, total);
    bar->Update(done);
  };
  return type.run(input);
}

absl::Status RunExperiment(const ExperimentFlags& flags) {
  ExperimentInput input = flags.input;
  MUSTER_RETURN_IF_ERROR(CompleteSettings(*flags.type, input));
  if (flags.records.has_value() != flags.stations.has_value()) {
    return absl::InvalidArgumentError("give both a records file and --stations, or neither for generated records");
  }
  if (flags.records) {
    MUSTER_ASSIGN_OR_RETURN(input.records, ReadAttendances(*flags.records, *flags.stations));
  }
  std::error_code error;
  std::filesystem::create_directories(flags.out, error);
  if (error) return absl::InvalidArgumentError(absl::StrCat("--out: cannot make ", flags.out, ": ", error.message()));

  MUSTER_ASSIGN_OR_RETURN(const Findings findings, RunWithProgressBar(*flags.type, std::move(input)));

  // The findings are printed even if a file cannot be written: they may have taken long.
  const std::string stem = std::filesystem::path(flags.out) / flags.type->name;
  absl::Status status;
  std::vector<std::string> written;
  for (const auto& [path, text] :
       {std::pair(stem + "-runs.csv", findings.runs.text()), std::pair(stem + "-summary.csv", SummaryCsv(findings)),
        std::pair(stem + ".svg", PlotsToSvg(findings.title, findings.plots))}) {
    const absl::Status outcome = WriteResultFile(path, text);
    if (outcome.ok()) written.push_back(path);
    status.Update(outcome);
  }
  if (flags.json) {
    PrintJson(FindingsToJson(findings, written));
  } else {
    std::cout << FindingsToText(findings);
    if (!written.empty()) std::cout << "\nWrote " << Printable(absl::StrJoin(written, ", ")) << '\n';
  }
  return status;
}

void AddOneExperiment(Command parent, const ExperimentType& type) {
  Command command = parent.Subcommand(type.name, type.help, "Experiments");
  ExperimentFlags& flags = command.Runs(&RunExperiment);
  flags.type = &type;
  std::vector<std::string> examples = {"muster experiment " + type.name};
  if (type.takes_records) {
    command.Add("records", flags.records, "CSV of incidents with firstPumpTime (default: generated records)");
    command.Add("--stations", flags.stations, "CSV with name, latitude and longitude").ValueName("FILE");
    examples.push_back(examples.front() + " incidents.csv --stations stations.csv");
  }
  for (const SettingSpec& spec : type.settings) {
    const auto parse = [&values = flags.input.settings[spec.name]](const std::string& text) {
      return ParseFlag(text, values.emplace_back());
    };
    Flag flag =
        command.AddParsed("--" + spec.name, spec.help, absl::StrJoin(spec.default_values, ","), spec.list, parse);
    flag.ValueName(spec.list ? "LIST" : "NUMBER");
    if (spec.list) flag.CommaSeparated();
  }
  command.Add("--seed", flags.input.seed, "Seeds all random choices").ValueName("NUMBER");
  command.Add("--out", flags.out, "Where to write the CSV and SVG files").ValueName("DIR");
  command.Add("--json", flags.json, "Print one JSON value");
  command.Examples(examples);
}

}  // namespace

void AddExperimentCommand(Command program) {
  Command command =
      program.Subcommand("experiment", "Run a paper's experiment, and show the results beside the paper's");
  for (const ExperimentType& type : AllExperiments()) AddOneExperiment(command, type);
}

}  // namespace muster
