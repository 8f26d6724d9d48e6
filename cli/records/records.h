// A dispatch centre's files: the incidents that it was called to, and its stations.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/civil_time.h"
#include "cli/records/numbers.h"
#include "cli/records/read_options.h"
#include "cli/records/row_log.h"
#include "cli/records/text_file.h"

namespace muster {

struct Incident {
  // Distinct. From a column such as `Incident Number`, or else "incident-N", counting from 1 in call order.
  std::string id;
  // Seconds from the midnight before the first call, by the records' own clock, or in UTC if they name a zone.
  int64_t call_time = 0;
  GeoPoint location;
  // Seconds of work for one agent, where the record says.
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

// The usual headings of the values that a record may lack, the preferred one first.
struct IncidentColumns {
  // Those of the call come before those that may be of the row.
  std::vector<std::string> id = {"call number",
                                 "incident number",
                                 "incident no",
                                 "incident num",
                                 "incident nbr",
                                 "master incident number",
                                 "incident id",
                                 "call id",
                                 "call no",
                                 "event number",
                                 "cad event number",
                                 "cad evnt id",
                                 "cad number",
                                 "event id",
                                 "starfire incident id",
                                 "nopd item",
                                 "unique key",
                                 "collision id",
                                 "id"};
  std::vector<std::string> attendance = {"firstPumpTime",
                                         "first pump arriving attendance time",
                                         "attendance time",
                                         "attendance time seconds",
                                         "attendance seconds",
                                         "response seconds",
                                         "incident response seconds qy",
                                         "on scene dttm",
                                         "arrival dttm",
                                         "arrival time primary unit",
                                         "tfs arrival time",
                                         "time arrive",
                                         "arrivd ts"};
  std::vector<std::string> first_station = {"firstPumpStation", "first pump arriving deployed from station"};
  std::vector<std::string> workload = {"workload"};
};

struct Station {
  // From a `name` column, or else "station-N", counting rows from 1.
  std::string name;
  GeoPoint location;
};

// One incident for each call, however many rows it has. Every row that is left out is counted in `log`.
absl::StatusOr<IncidentRecords> ParseIncidents(const TextFile& file, const ReadOptions& options, RowLog& log);
// At least one, in the file's order. The columns in `options` are the records', and do not apply.
absl::StatusOr<std::vector<Station>> ParseStations(const TextFile& file, const ReadOptions& options, RowLog& log);

// The same from a path, of which "-" is standard input. They print the log to standard error, and add to `skipped`.
absl::StatusOr<IncidentRecords> ReadIncidents(const std::string& path, const ReadOptions& options = {},
                                              std::vector<RowCount>* skipped = nullptr);
absl::StatusOr<std::vector<Station>> ReadStations(const std::string& path, const ReadOptions& options = {},
                                                  std::vector<RowCount>* skipped = nullptr);
// Likewise, from a file that has been read.
absl::StatusOr<IncidentRecords> ReadIncidents(const TextFile& file, const ReadOptions& options,
                                              std::vector<RowCount>* skipped);

}  // namespace muster
