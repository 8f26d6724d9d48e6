#include "cli/records/records.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "cli/records/calls.h"
#include "cli/records/csv.h"
#include "cli/records/place_columns.h"
#include "cli/records/time_columns.h"
#include "solvers/base/status.h"

namespace muster {
namespace {

// About thirty years.
constexpr double kMaxRecordSeconds = 1e9;
constexpr const char* kNotARecord = "a total, a note or headings";

struct IncidentLayout {
  TimeColumns time;
  PlaceColumns place;
  std::optional<size_t> id;
  std::optional<size_t> attendance;
  std::optional<size_t> first_station;
  std::optional<size_t> workload;
};

// A row whose dates wait for the order of the file's.
struct UndatedRow {
  IncidentRow row;
  Moment call;
  std::optional<Moment> arrival;
};

CsvReader OpenTable(const TextFile& file, const std::vector<Headings>& expected) {
  Headings all = PlaceColumns::UsualHeadings();
  for (const Headings& some : expected) all.insert(all.end(), some.begin(), some.end());
  return CsvReader::Open(file, all);
}

absl::StatusOr<IncidentLayout> FindLayout(const CsvReader& csv, const ReadOptions& options, RowLog& log) {
  const ColumnNames& names = options.columns;
  const IncidentColumns usual;
  IncidentLayout layout;
  MUSTER_ASSIGN_OR_RETURN(layout.place, PlaceColumns::Find(csv, names, log));
  MUSTER_ASSIGN_OR_RETURN(layout.time, TimeColumns::Find(csv, names, log));
  MUSTER_ASSIGN_OR_RETURN(layout.id, csv.FindColumn(names.id, "--id-column", usual.id));
  MUSTER_ASSIGN_OR_RETURN(layout.attendance, csv.FindColumn(names.attendance, "--attendance-column", usual.attendance));
  MUSTER_ASSIGN_OR_RETURN(layout.first_station, csv.FindColumn(usual.first_station));
  if (options.ignore_workloads) return layout;
  MUSTER_ASSIGN_OR_RETURN(layout.workload, csv.FindColumn(names.workload, "--workload-column", usual.workload));
  return layout;
}

// The cell, or nothing if it is how databases, R and spreadsheets say that there is no value.
std::string NameIn(const CsvReader& csv, std::optional<size_t> column) {
  std::string cell = column ? csv.Text(*column) : "";
  const std::string key = NameKey(cell);
  return key.empty() || key == "null" || key == "na" || key == "nan" ? "" : cell;
}

bool IsTotalRow(const CsvReader& csv) {
  const std::string key = NameKey(csv.Text(0));
  return key == "total" || key == "totals" || key == "subtotal" || key == "grandtotal" || key == "sum";
}

// Steps to the next row that has its cells under the headings, and is not a total.
bool NextSoundRow(CsvReader& csv, RowLog& log) {
  while (csv.Next()) {
    if (!csv.flaw().empty()) {
      log.SkipUnreadable(csv.line(), csv.flaw());
    } else if (IsTotalRow(csv)) {
      log.Skip(kNotARecord, csv.line());
    } else {
      return true;
    }
  }
  return false;
}

void SkipFor(const absl::Status& failure, const std::string& lack, size_t line, RowLog& log) {
  const std::string example{failure.message()};
  if (absl::IsNotFound(failure)) {
    log.Skip(lack, line, example);
  } else {
    log.SkipUnreadable(line, example);
  }
}

void RemarkIfShort(const CsvReader& csv, RowLog& log) {
  if (csv.is_short()) log.Remark("fewer cells than headings, so the last are taken to be empty", csv.line());
}

// "319", or "0:05:19".
std::optional<double> SecondsIn(const std::string& cell, char decimal_mark) {
  if (std::ranges::count(cell, ':') == 2) {
    const std::optional<TimeOfDay> time = ParseTimeOfDay(cell);
    return time && absl::ascii_isdigit(cell.back()) ? std::optional<double>(time->seconds) : std::nullopt;
  }
  const std::optional<double> seconds = ParseNumber(cell, decimal_mark);
  return seconds && *seconds >= 0 && *seconds <= kMaxRecordSeconds ? seconds : std::nullopt;
}

// The attendance time is only set beside the replay's own, so a bad one does not cost the row.
void ReadAttendance(const CsvReader& csv, const IncidentLayout& layout, UndatedRow& undated, RowLog& log) {
  const std::string cell = layout.attendance ? csv.Text(*layout.attendance) : "";
  if (!HasDigit(cell)) return;
  undated.row.incident.attendance_seconds = SecondsIn(cell, layout.place.decimal_mark());
  // Under a heading of arrivals, a number is a serial date.
  if (!undated.row.incident.attendance_seconds || *undated.row.incident.attendance_seconds >= 26'000) {
    undated.row.incident.attendance_seconds.reset();
    undated.arrival = ParseMoment(cell);
    if (undated.arrival && undated.arrival->time) return;
    undated.arrival.reset();
    log.Remark("no attendance time is taken", csv.line(), csv.Describe(*layout.attendance, "is not seconds or a time"));
  }
}

// Nothing if the row is skipped.
std::optional<UndatedRow> ReadIncidentRow(const CsvReader& csv, const IncidentLayout& layout, RowLog& log) {
  const absl::StatusOr<Moment> call = layout.time.Read(csv);
  const absl::StatusOr<GeoPoint> place = layout.place.Read(csv, log);
  if (!call.ok() && absl::IsNotFound(place.status())) {
    log.Skip(kNotARecord, csv.line(), std::string{call.status().message()});
    return std::nullopt;
  }
  if (!call.ok() || !place.ok()) {
    SkipFor(call.ok() ? place.status() : call.status(), call.ok() ? "no place" : "no call time", csv.line(), log);
    return std::nullopt;
  }
  UndatedRow undated = {.row = {.line = csv.line()}, .call = *call};
  Incident& incident = undated.row.incident;
  incident = {.id = NameIn(csv, layout.id), .location = *place, .first_station = NameIn(csv, layout.first_station)};
  if (layout.workload) {
    const std::string cell = csv.Text(*layout.workload);
    incident.workload = SecondsIn(cell, layout.place.decimal_mark());
    if (!incident.workload && HasDigit(cell)) {
      log.SkipUnreadable(csv.line(), csv.Describe(*layout.workload, "is not a number of seconds"));
      return std::nullopt;
    }
    if (!incident.workload) log.Remark("the workload is drawn", csv.line(), csv.Describe(*layout.workload, "is none"));
  }
  ReadAttendance(csv, layout, undated, log);
  RemarkIfShort(csv, log);
  return undated;
}

std::vector<IncidentRow> WithDates(std::vector<UndatedRow> undated, DateOrder order, RowLog& log) {
  std::vector<IncidentRow> rows;
  rows.reserve(undated.size());
  const auto has_zone = [](const UndatedRow& it) { return it.call.time && it.call.time->zone; };
  const bool zoned = std::ranges::any_of(undated, has_zone);
  for (UndatedRow& it : undated) {
    if (zoned && !has_zone(it)) log.Remark("no time zone where others have one, so UTC is taken", it.row.line);
    const int64_t call_time = it.row.incident.call_time = *it.call.Seconds(order);
    const std::optional<int64_t> arrival = it.arrival ? it.arrival->Seconds(order) : std::nullopt;
    if (arrival && *arrival >= call_time) it.row.incident.attendance_seconds = *arrival - call_time;
    rows.push_back(std::move(it.row));
  }
  return rows;
}

template <typename Row, typename PlaceOf>
void SkipFarRows(std::vector<Row>& rows, PlaceOf place_of, RowLog& log) {
  std::vector<GeoPoint> places(rows.size());
  std::ranges::transform(rows, places.begin(), place_of);
  const Region region(places);
  std::erase_if(rows, [&](const Row& row) {
    const GeoPoint place = place_of(row);
    if (!region.IsFar(place)) return false;
    log.Skip(
        "far from all the others", row.line,
        absl::StrCat("line ", row.line, ": ", place.latitude, ", ", place.longitude, "; --keep-far-places keeps it"));
    return true;
  });
}

template <typename Parse>
auto ParseAndTell(const TextFile& file, const ReadOptions& options, std::vector<RowCount>* skipped, Parse parse)
    -> std::invoke_result_t<Parse, TextFile, ReadOptions, RowLog&> {
  RowLog log(file);
  auto result = parse(file, options, log);
  if (!result.ok()) return result;
  file.Tell(file.encoding_note);
  for (const std::string& line : log.Lines()) file.Tell(line);
  if (skipped != nullptr) skipped->insert(skipped->end(), log.skipped().begin(), log.skipped().end());
  return result;
}

}  // namespace

absl::StatusOr<IncidentRecords> ParseIncidents(const TextFile& file, const ReadOptions& options, RowLog& log) {
  const ColumnNames& names = options.columns;
  CsvReader csv = OpenTable(file, {TimeColumns::UsualHeadings(),
                                   IncidentColumns().id,
                                   {names.date, names.time, names.latitude, names.longitude, names.point, names.easting,
                                    names.northing, names.id}});
  MUSTER_ASSIGN_OR_RETURN(const IncidentLayout layout, FindLayout(csv, options, log));
  std::vector<UndatedRow> undated;
  DateOrderPoll poll;
  while (NextSoundRow(csv, log)) {
    std::optional<UndatedRow> row = ReadIncidentRow(csv, layout, log);
    if (!row) continue;
    if (options.date_order && !row->call.day[*options.date_order]) {
      log.SkipUnreadable(csv.line(), csv.Describe(layout.time.date_column(), "is not a date in that --date-order"));
      continue;
    }
    poll.Add(row->call, csv, layout.time.date_column());
    undated.push_back(*std::move(row));
  }
  MUSTER_RETURN_IF_ERROR(log.Verdict(file, undated.size(), "records", options.skip_bad_rows));
  MUSTER_ASSIGN_OR_RETURN(const DateOrder order, options.date_order ? *options.date_order : poll.Decide(file));
  std::vector<IncidentRow> rows = WithDates(std::move(undated), order, log);
  if (!options.keep_far_places)
    SkipFarRows(
        rows, [](const IncidentRow& row) { return row.incident.location; }, log);
  return GatherCalls(std::move(rows), log);
}

absl::StatusOr<std::vector<Station>> ParseStations(const TextFile& file, const ReadOptions& options, RowLog& log) {
  const Headings name_headings = {"name",         "station name",   "station",
                                  "fire station", "facility name",  "common name",
                                  "station id",   "station number", "id"};
  CsvReader csv = OpenTable(file, {name_headings});
  MUSTER_ASSIGN_OR_RETURN(const PlaceColumns columns, PlaceColumns::Find(csv, {}, log));
  MUSTER_ASSIGN_OR_RETURN(const std::optional<size_t> name, csv.FindColumn(name_headings));
  struct StationRow {
    Station station;
    size_t line;
  };
  std::vector<StationRow> rows;
  while (NextSoundRow(csv, log)) {
    const absl::StatusOr<GeoPoint> place = columns.Read(csv, log);
    if (!place.ok()) {
      SkipFor(place.status(), "no place", csv.line(), log);
      continue;
    }
    RemarkIfShort(csv, log);
    rows.push_back({{NameIn(csv, name), *place}, csv.line()});
  }
  MUSTER_RETURN_IF_ERROR(log.Verdict(file, rows.size(), "stations", options.skip_bad_rows));
  if (!options.keep_far_places)
    SkipFarRows(
        rows, [](const StationRow& row) { return row.station.location; }, log);
  std::vector<Station> stations;
  for (StationRow& row : rows) {
    if (row.station.name.empty()) row.station.name = absl::StrCat("station-", stations.size() + 1);
    stations.push_back(std::move(row.station));
  }
  return stations;
}

absl::StatusOr<IncidentRecords> ReadIncidents(const std::string& path, const ReadOptions& options,
                                              std::vector<RowCount>* skipped) {
  MUSTER_ASSIGN_OR_RETURN(const TextFile file, ReadTextFile(path, options.encoding));
  return ReadIncidents(file, options, skipped);
}

absl::StatusOr<IncidentRecords> ReadIncidents(const TextFile& file, const ReadOptions& options,
                                              std::vector<RowCount>* skipped) {
  return ParseAndTell(file, options, skipped, &ParseIncidents);
}

absl::StatusOr<std::vector<Station>> ReadStations(const std::string& path, const ReadOptions& options,
                                                  std::vector<RowCount>* skipped) {
  MUSTER_ASSIGN_OR_RETURN(const TextFile file, ReadTextFile(path, options.encoding));
  return ParseAndTell(file, options, skipped, &ParseStations);
}

}  // namespace muster
