// A dispatch centre's files: the incidents that it was called to, and its stations.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/civil_time.h"
#include "cli/records/text_file.h"

namespace muster {

// In degrees.
struct GeoPoint {
  double latitude = 0;
  double longitude = 0;

  bool operator==(const GeoPoint&) const = default;
};

struct Incident {
  // From an `id` column, or else "incident-N", counting from 1 in call order.
  std::string id;
  // Seconds from the midnight before the first call, by the records' own clock.
  int64_t call_time = 0;
  GeoPoint location;
  // Seconds of work for one agent, where the file has a column for it.
  std::optional<double> workload;
  // How long the first vehicle really took to arrive, and where it came from, where the record says.
  std::optional<double> attendance_seconds;
  std::string first_station;
};

struct IncidentRecords {
  // The day of the first call.
  absl::CivilDay first_day;
  // At least one, in call order. Calls in the same second are ordered by place, so the rows' order makes no difference.
  std::vector<Incident> incidents;
};

// The headings under which each value is looked for, the preferred one first. Letter case and punctuation do not count.
struct IncidentColumns {
  // Required.
  std::vector<std::string> date = {"date"};
  std::vector<std::string> time = {"time"};
  std::vector<std::string> latitude = {"latitude", "lat"};
  std::vector<std::string> longitude = {"longitude", "lon", "lng", "long"};
  // Read where the file has them.
  std::vector<std::string> id = {"id"};
  std::vector<std::string> attendance = {"firstPumpTime"};
  std::vector<std::string> first_station = {"firstPumpStation"};
  std::vector<std::string> workload = {"workload"};
  bool workload_required = false;
};

struct Station {
  // From a `name` column, or else "station-N", counting rows from 1.
  std::string name;
  GeoPoint location;
};

// The first bad row is an error that names its line and column; no row is left out.
absl::StatusOr<IncidentRecords> ParseIncidents(const TextFile& file, const IncidentColumns& columns = {});
// At least one, in the file's order.
absl::StatusOr<std::vector<Station>> ParseStations(const TextFile& file);

// The same from a path, of which "-" is standard input.
absl::StatusOr<IncidentRecords> ReadIncidents(const std::string& path, const IncidentColumns& columns = {});
absl::StatusOr<std::vector<Station>> ReadStations(const std::string& path);

}  // namespace muster
