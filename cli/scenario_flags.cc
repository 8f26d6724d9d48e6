#include "cli/scenario_flags.h"

#include <algorithm>
#include <array>
#include <cstdint>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "cli/field_flags.h"
#include "cli/records/place_columns.h"
#include "report/text.h"
#include "solvers/base/status.h"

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
    flags.reading.ignore_workloads = true;
    return ParseWorkloadRange(text, flags.options);
  };
  const std::string range = absl::StrCat(flags.options.least_workload, "-", flags.options.most_workload);
  const Flag drawn =
      command.AddParsed("--workload", "Draw each incident's seconds of work from this range", range, false, draw)
          .ValueName("MIN-MAX");
  command
      .Add("--workload-column", flags.reading.columns.workload,
           "Read them from this column (default: \"workload\", if there is one)")
      .ValueName("NAME")
      .Excludes(drawn);
}

void AddReadingFlags(Command& command, ReadOptions& options) {
  const std::string heading = "Reading the files";
  const auto add_column = [&](const char* name, std::string& column, const char* holds) {
    command.Add(absl::StrCat("--", name, "-column"), column, absl::StrCat("The records' column of ", holds))
        .ValueName("NAME")
        .Under(heading);
  };
  add_column("date", options.columns.date, "the call's date, or date and time");
  add_column("time", options.columns.time, "the call's time, or date and time");
  add_column("latitude", options.columns.latitude, "degrees north");
  add_column("longitude", options.columns.longitude, "degrees east");
  add_column("point", options.columns.point, "(lat, lon) or POINT (lon lat)");
  add_column("easting", options.columns.easting, "British National Grid eastings");
  add_column("northing", options.columns.northing, "British National Grid northings");
  add_column("id", options.columns.id, "the call's id, which its rows share");
  add_column("attendance", options.columns.attendance, "the real seconds to arrive, or the time of arrival");
  AddDateOrderFlag(command, options.date_order).Under(heading);
  command.Add("--encoding", options.encoding, "Of both files, if not Unicode or Windows-1252")
      .ValueName("NAME")
      .Under(heading);
  command.Add("--skip-bad-rows", options.skip_bad_rows, "Go on even if over 1% of the rows cannot be read")
      .Under(heading);
  command.Add("--keep-far-places", options.keep_far_places, "Keep places that are far from all the others")
      .Under(heading);
}

// Latitudes and longitudes that were swapped in one file give a fleet that can reach nothing.
absl::Status CheckStationsAreNear(const std::vector<Incident>& incidents, const std::vector<Station>& stations) {
  std::vector<GeoPoint> places(incidents.size());
  std::ranges::transform(incidents, places.begin(), &Incident::location);
  const Region region(places);
  if (!std::ranges::all_of(stations, [&region](const Station& it) { return region.IsFar(it.location); })) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(
      "every station is over 500 km from the incidents; are latitude and longitude swapped? --keep-far-places goes on");
}

v1::Location ToLocation(const GeoPoint& point) {
  v1::Location location;
  location.set_latitude(point.latitude);
  location.set_longitude(point.longitude);
  return location;
}

}  // namespace

Flag AddDateOrderFlag(Command& command, std::optional<DateOrder>& date_order) {
  const auto parse_order = [&date_order](const std::string& text) {
    constexpr std::array kNames = {"dmy", "mdy", "ymd"};
    for (const DateOrder order : kDateOrders) {
      if (!absl::EqualsIgnoreCase(text, kNames[order])) continue;
      date_order = order;
      return absl::OkStatus();
    }
    return absl::InvalidArgumentError(absl::StrCat("\"", text, "\" is not one of dmy, mdy, ymd"));
  };
  return command.AddParsed("--date-order", "What 05/11/09 means, where no other date shows it", "", false, parse_order)
      .ValueName("dmy|mdy|ymd");
}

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
  command.Add("records", flags.records, "CSV with the time and place of each call, or - for standard input").Required();
  command.Add("--stations", flags.stations, "CSV with name, latitude and longitude (default: start at incidents)")
      .ValueName("FILE");
  AddFleetSizeFlag(command, flags.options);
  AddAmountFlag(command, "--speed", flags.options.speed, "The agents' metres per second").ValueName("NUMBER");
  AddWorkloadFlags(command, flags);
  AddAmountFlag(command, "--response-target", flags.options.response_target,
                "A deadline is the call time + this + the workload")
      .ValueName("SECONDS");
  command.Add("--seed", flags.options.seed, "Seeds all random choices").ValueName("NUMBER");
  AddReadingFlags(command, flags.reading);
}

absl::StatusOr<LoadedScenario> LoadScenario(const ScenarioFlags& flags) {
  MUSTER_ASSIGN_OR_RETURN(const TextFile file, ReadTextFile(flags.records, flags.reading.encoding));
  return LoadScenario(flags, file);
}

absl::StatusOr<LoadedScenario> LoadScenario(const ScenarioFlags& flags, const TextFile& file) {
  LoadedScenario loaded;
  MUSTER_ASSIGN_OR_RETURN(const IncidentRecords records, ReadIncidents(file, flags.reading, &loaded.skipped));
  std::vector<Station> stations;
  if (flags.stations) {
    MUSTER_ASSIGN_OR_RETURN(stations, ReadStations(*flags.stations, flags.reading, &loaded.skipped));
    if (!flags.reading.keep_far_places) MUSTER_RETURN_IF_ERROR(CheckStationsAreNear(records.incidents, stations));
  }
  loaded.scenario = MakeScenario(records.incidents, stations, flags.options);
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
