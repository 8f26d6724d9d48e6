#include "cli/records/records.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "cli/records/calendar.h"
#include "cli/records/csv.h"
#include "solvers/model/status.h"

namespace muster {
namespace {

// About thirty years.
constexpr double kMostRecordSeconds = 1e9;

struct PlaceColumns {
  size_t latitude = 0;
  size_t longitude = 0;
};

// Where a file has the values of IncidentColumns.
struct IncidentLayout {
  size_t date = 0;
  size_t time = 0;
  PlaceColumns place;
  std::optional<size_t> id;
  std::optional<size_t> attendance;
  std::optional<size_t> first_station;
  std::optional<size_t> workload;
};

absl::StatusOr<PlaceColumns> FindPlace(const CsvReader& csv, const IncidentColumns& names) {
  PlaceColumns place;
  MUSTER_ASSIGN_OR_RETURN(place.latitude, csv.RequireColumn(names.latitude));
  MUSTER_ASSIGN_OR_RETURN(place.longitude, csv.RequireColumn(names.longitude));
  return place;
}

absl::StatusOr<GeoPoint> ReadPlace(const CsvReader& csv, const PlaceColumns& place) {
  GeoPoint point;
  MUSTER_ASSIGN_OR_RETURN(point.latitude, csv.Number(place.latitude, -90, 90));
  MUSTER_ASSIGN_OR_RETURN(point.longitude, csv.Number(place.longitude, -180, 180));
  if (point == GeoPoint{})
    return csv.CellError(place.latitude, "with longitude 0 is how exports mark an unknown place");
  return point;
}

absl::StatusOr<IncidentLayout> FindLayout(const CsvReader& csv, const IncidentColumns& names) {
  IncidentLayout layout;
  MUSTER_ASSIGN_OR_RETURN(layout.date, csv.RequireColumn(names.date));
  MUSTER_ASSIGN_OR_RETURN(layout.time, csv.RequireColumn(names.time));
  MUSTER_ASSIGN_OR_RETURN(layout.place, FindPlace(csv, names));
  MUSTER_ASSIGN_OR_RETURN(layout.id, csv.FindColumn(names.id));
  MUSTER_ASSIGN_OR_RETURN(layout.attendance, csv.FindColumn(names.attendance));
  MUSTER_ASSIGN_OR_RETURN(layout.first_station, csv.FindColumn(names.first_station));
  MUSTER_ASSIGN_OR_RETURN(layout.workload, csv.FindColumn(names.workload));
  if (names.workload_required) MUSTER_RETURN_IF_ERROR(csv.RequireColumn(names.workload).status());
  return layout;
}

// How databases, R and spreadsheets say that there is no value.
bool MeansMissing(const std::string& cell) {
  const std::string word = absl::AsciiStrToLower(cell);
  return word.empty() || word == "null" || word == "na" || word == "n/a" || word == "#n/a" || word == "-";
}

// Its call time counts from 1970.
absl::StatusOr<Incident> ReadIncident(const CsvReader& csv, const IncidentLayout& layout) {
  const std::optional<absl::CivilDay> day = ParseDate(csv.Text(layout.date));
  if (!day) return csv.CellError(layout.date, "is not a date in the form YYYY-MM-DD");
  const std::optional<int> time = ParseTimeOfDay(csv.Text(layout.time));
  if (!time) return csv.CellError(layout.time, "is not a time in the 24-hour form HH:MM:SS");

  Incident incident;
  incident.call_time = absl::CivilSecond(*day) - absl::CivilSecond() + *time;
  MUSTER_ASSIGN_OR_RETURN(incident.location, ReadPlace(csv, layout.place));
  if (layout.id) {
    incident.id = csv.Text(*layout.id);
    if (incident.id.empty()) return csv.CellError(*layout.id, "is not an id");
  }
  if (layout.workload) {
    MUSTER_ASSIGN_OR_RETURN(incident.workload, csv.Number(*layout.workload, 0, kMostRecordSeconds));
  }
  if (layout.attendance && !MeansMissing(csv.Text(*layout.attendance))) {
    MUSTER_ASSIGN_OR_RETURN(incident.attendance_seconds, csv.Number(*layout.attendance, 0, kMostRecordSeconds));
  }
  if (layout.first_station && !MeansMissing(csv.Text(*layout.first_station))) {
    incident.first_station = csv.Text(*layout.first_station);
  }
  return incident;
}

IncidentRecords InCallOrder(std::vector<Incident> incidents) {
  const auto key = [](const Incident& it) {
    return std::tie(it.call_time, it.location.latitude, it.location.longitude, it.id, it.workload,
                    it.attendance_seconds, it.first_station);
  };
  std::sort(incidents.begin(), incidents.end(), [key](const auto& a, const auto& b) { return key(a) < key(b); });
  const absl::CivilDay first_day(absl::CivilSecond() + incidents.front().call_time);
  const int64_t midnight = absl::CivilSecond(first_day) - absl::CivilSecond();
  for (size_t i = 0; i < incidents.size(); ++i) {
    incidents[i].call_time -= midnight;
    if (incidents[i].id.empty()) incidents[i].id = absl::StrCat("incident-", i + 1);
  }
  return {.first_day = first_day, .incidents = std::move(incidents)};
}

}  // namespace

absl::StatusOr<IncidentRecords> ParseIncidents(const TextFile& file, const IncidentColumns& columns) {
  MUSTER_ASSIGN_OR_RETURN(CsvReader csv, CsvReader::Open(file));
  MUSTER_ASSIGN_OR_RETURN(const IncidentLayout layout, FindLayout(csv, columns));
  std::vector<Incident> incidents;
  absl::flat_hash_map<std::string, size_t> line_of_id;
  MUSTER_RETURN_IF_ERROR(csv.ForEachRow([&]() -> absl::Status {
    MUSTER_ASSIGN_OR_RETURN(Incident incident, ReadIncident(csv, layout));
    if (layout.id) {
      const auto [first, fresh] = line_of_id.emplace(incident.id, csv.line());
      if (!fresh) return csv.CellError(*layout.id, absl::StrCat("is also the id on line ", first->second));
    }
    incidents.push_back(std::move(incident));
    return absl::OkStatus();
  }));
  if (incidents.empty()) return file.Error("there are no records under the headings");
  return InCallOrder(std::move(incidents));
}

absl::StatusOr<std::vector<Station>> ParseStations(const TextFile& file) {
  MUSTER_ASSIGN_OR_RETURN(CsvReader csv, CsvReader::Open(file));
  MUSTER_ASSIGN_OR_RETURN(const PlaceColumns place, FindPlace(csv, IncidentColumns{}));
  MUSTER_ASSIGN_OR_RETURN(const std::optional<size_t> name, csv.FindColumn({"name", "station", "station name", "id"}));
  std::vector<Station> stations;
  MUSTER_RETURN_IF_ERROR(csv.ForEachRow([&]() -> absl::Status {
    MUSTER_ASSIGN_OR_RETURN(const GeoPoint location, ReadPlace(csv, place));
    const bool named = name && !csv.Text(*name).empty();
    stations.push_back({named ? csv.Text(*name) : absl::StrCat("station-", stations.size() + 1), location});
    return absl::OkStatus();
  }));
  if (stations.empty()) return file.Error("there are no stations under the headings");
  return stations;
}

absl::StatusOr<IncidentRecords> ReadIncidents(const std::string& path, const IncidentColumns& columns) {
  MUSTER_ASSIGN_OR_RETURN(const TextFile file, ReadTextFile(path));
  return ParseIncidents(file, columns);
}

absl::StatusOr<std::vector<Station>> ReadStations(const std::string& path) {
  MUSTER_ASSIGN_OR_RETURN(const TextFile file, ReadTextFile(path));
  return ParseStations(file);
}

}  // namespace muster
