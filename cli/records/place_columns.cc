#include "cli/records/place_columns.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "cli/records/national_grid.h"
#include "solvers/base/status.h"
#include "solvers/travel/geometry.h"

namespace muster {
namespace {

Headings LatitudeHeadings() {
  return {"latitude",
          "lat",
          "latitude x",
          "lat dd",
          "latitude wgs84",
          "lat wgs84",
          "incident latitude",
          "station latitude",
          "gps latitude",
          "geo lat",
          "location latitude",
          "blurred latitude",
          "dispatch latitude",
          "breitengrad",
          "latitud"};
}

Headings LongitudeHeadings() {
  return {"longitude",
          "lon",
          "lng",
          "long",
          "longitude x",
          "lon dd",
          "long dd",
          "longitude wgs84",
          "lon wgs84",
          "long wgs84",
          "incident longitude",
          "station longitude",
          "gps longitude",
          "geo lon",
          "location longitude",
          "blurred longitude",
          "dispatch longitude",
          "längengrad",
          "longitud"};
}

Headings PointHeadings() {
  return {"location",
          "case location",
          "point",
          "report location",
          "incident location",
          "location 1",
          "geolocation",
          "geo location",
          "geocoded column",
          "mapped location",
          "coordinates",
          "lat lon",
          "lat long",
          "lat lng",
          "geo point",
          "geo point 2d",
          "position",
          "geometry",
          "geom",
          "the geom",
          "shape",
          "wkt"};
}

Headings GridHeadings(const std::string& axis) {
  return {absl::StrCat(axis, " m"), axis, absl::StrCat(axis, "s"), absl::StrCat("location ", axis, " osgr")};
}

// Whether a tenth of the column's first cells are points. A single number with a decimal comma is not one.
bool HoldsPoints(const CsvReader& csv, size_t column) {
  const std::vector<std::string> sample = csv.Sample(column);
  const auto is_point = [](const std::string& cell) {
    return absl::StrContains(cell, '.') && ParsePoint(cell) && !ParseNumber(cell, ',');
  };
  return 10 * std::ranges::count_if(sample, is_point) > std::ssize(sample);
}

// What exports put where they know no place. The last is the grid's 0, 0 in degrees.
bool IsPlaceholder(GeoPoint place) {
  return place == GeoPoint{} || place == GeoPoint{-1, -1} ||
         (std::abs(place.latitude - 49.7668) < 1e-3 && std::abs(place.longitude + 7.5572) < 1e-3);
}

double MetresBetween(GeoPoint a, GeoPoint b) {
  return Distance(Metric::kHaversine, {.x = a.longitude, .y = a.latitude}, {.x = b.longitude, .y = b.latitude});
}

}  // namespace

Headings PlaceColumns::UsualHeadings() {
  Headings all = {"x", "y", "easting rounded", "northing rounded"};
  for (const Headings& some :
       {LatitudeHeadings(), LongitudeHeadings(), PointHeadings(), GridHeadings("easting"), GridHeadings("northing")}) {
    all.insert(all.end(), some.begin(), some.end());
  }
  return all;
}

absl::StatusOr<PlaceColumns> PlaceColumns::Find(const CsvReader& csv, const ColumnNames& names, RowLog& log) {
  PlaceColumns columns;
  MUSTER_RETURN_IF_ERROR(columns.AddNamed(csv, names));
  if (columns.sources_.empty()) MUSTER_RETURN_IF_ERROR(columns.AddUsual(csv, log));
  if (columns.sources_.empty()) {
    return csv.Lacks("latitude and longitude, point, or easting and northing",
                     "the records' are named with --latitude-column and --longitude-column, or --point-column");
  }
  if (csv.separator() == ';') columns.decimal_mark_ = ',';
  if (const Source& first = columns.sources_.front(); first.form == Form::kDegrees) {
    for (const std::string& cell : csv.Sample(first.north)) {
      if (const size_t mark = cell.find_first_of(",."); mark != std::string::npos) {
        columns.decimal_mark_ = cell[mark];
        break;
      }
    }
  }
  return columns;
}

absl::Status PlaceColumns::AddNamed(const CsvReader& csv, const ColumnNames& names) {
  if (!names.latitude.empty() || !names.longitude.empty()) {
    MUSTER_ASSIGN_OR_RETURN(const auto north, csv.FindColumn(names.latitude, "--latitude-column", LatitudeHeadings()));
    MUSTER_ASSIGN_OR_RETURN(const auto east,
                            csv.FindColumn(names.longitude, "--longitude-column", LongitudeHeadings()));
    if (!north || !east) return csv.Lacks("latitude and longitude", "give --latitude-column and --longitude-column");
    sources_.push_back({Form::kDegrees, *north, *east});
  }
  MUSTER_ASSIGN_OR_RETURN(const auto point, csv.FindColumn(names.point, "--point-column", {}));
  if (point) sources_.push_back({Form::kPoint, *point, *point});
  if (!names.easting.empty() || !names.northing.empty()) {
    MUSTER_ASSIGN_OR_RETURN(const auto north,
                            csv.FindColumn(names.northing, "--northing-column", GridHeadings("northing")));
    MUSTER_ASSIGN_OR_RETURN(const auto east,
                            csv.FindColumn(names.easting, "--easting-column", GridHeadings("easting")));
    if (!north || !east) return csv.Lacks("easting and northing", "give --easting-column and --northing-column");
    sources_.push_back({Form::kGrid, *north, *east});
  }
  return absl::OkStatus();
}

absl::Status PlaceColumns::AddUsual(const CsvReader& csv, RowLog& log) {
  MUSTER_RETURN_IF_ERROR(AddPair(csv, Form::kDegrees, LatitudeHeadings(), LongitudeHeadings()));
  for (const std::string& name : PointHeadings()) {
    // "Location" is as often an address. Two of them are no reason to refuse a file that has degrees.
    const std::optional<size_t> column = csv.FindColumn({name}).value_or(std::nullopt);
    if (column && HoldsPoints(csv, *column)) sources_.push_back({Form::kPoint, *column, *column});
  }
  MUSTER_RETURN_IF_ERROR(AddPair(csv, Form::kGrid, GridHeadings("northing"), GridHeadings("easting")));
  MUSTER_RETURN_IF_ERROR(AddPair(csv, Form::kGrid, {"northing rounded"}, {"easting rounded"}));
  if (!sources_.empty()) return absl::OkStatus();
  MUSTER_RETURN_IF_ERROR(AddPair(csv, Form::kDegrees, {"y", "point y"}, {"x", "point x"}));
  if (!sources_.empty()) log.Note("x is read as degrees of longitude, and y of latitude");
  return absl::OkStatus();
}

absl::Status PlaceColumns::AddPair(const CsvReader& csv, Form form, const Headings& north, const Headings& east) {
  MUSTER_ASSIGN_OR_RETURN(const std::optional<size_t> north_column, csv.FindColumn(north));
  MUSTER_ASSIGN_OR_RETURN(const std::optional<size_t> east_column, csv.FindColumn(east));
  if (north_column && east_column) sources_.push_back({form, *north_column, *east_column});
  return absl::OkStatus();
}

std::vector<size_t> PlaceColumns::Columns() const {
  std::vector<size_t> columns;
  for (const Source& source : sources_) columns.insert(columns.end(), {source.north, source.east});
  return columns;
}

absl::StatusOr<GeoPoint> PlaceColumns::Read(const CsvReader& csv, RowLog& log) const {
  absl::Status failure;
  std::optional<GeoPoint> on_equator;  // Far more often half a placeholder than a place.
  for (const Source& source : sources_) {
    absl::StatusOr<GeoPoint> place = ReadSource(csv, source);
    if (!place.ok()) {
      if (failure.ok() || (absl::IsNotFound(failure) && !absl::IsNotFound(place.status()))) failure = place.status();
    } else if (place->latitude == 0) {
      on_equator = *place;
    } else {
      if (source.form == Form::kGrid) log.Remark("placed by the British National Grid reference", csv.line());
      return place;
    }
  }
  if (on_equator) return *on_equator;
  return failure;
}

absl::StatusOr<GeoPoint> PlaceColumns::ReadSource(const CsvReader& csv, const Source& source) const {
  const auto absent = [&csv](size_t column) { return absl::NotFoundError(csv.Describe(column, "is no place")); };
  const auto bad = [&csv](size_t column, const char* what) {
    return absl::InvalidArgumentError(csv.Describe(column, absl::StrCat("is not ", what)));
  };
  const std::string north_text = csv.Text(source.north);
  const std::string east_text = csv.Text(source.east);
  if (!HasDigit(north_text)) return absent(source.north);
  if (!HasDigit(east_text)) return absent(source.east);
  constexpr double kUnread = std::numeric_limits<double>::infinity();
  GeoPoint place;
  if (source.form == Form::kGrid) {
    const double northing = ParseNumber(north_text, decimal_mark_).value_or(kUnread);
    const double easting = ParseNumber(east_text, decimal_mark_).value_or(kUnread);
    if (easting == 0 || northing == 0) return absent(easting == 0 ? source.east : source.north);
    if (easting < 0 || easting > kMaxEasting) return bad(source.east, "an easting of the British National Grid");
    if (northing < 0 || northing > kMaxNorthing) return bad(source.north, "a northing of the British National Grid");
    place = FromNationalGrid(easting, northing);
  } else if (source.form == Form::kPoint) {
    const std::optional<GeoPoint> point = ParsePoint(north_text);
    // An address that was not geocoded stands there without its point.
    const size_t bracket = north_text.rfind('(');
    if (!point && (bracket == std::string::npos || !HasDigit(north_text.substr(bracket)))) return absent(source.north);
    if (!point) return bad(source.north, "a point such as (51.5, -0.12) or POINT (-0.12 51.5)");
    place = *point;
  } else {
    place = {ParseDegrees(north_text, "NS").value_or(kUnread), ParseDegrees(east_text, "EW").value_or(kUnread)};
  }
  if (std::abs(place.latitude) > 90) return bad(source.north, "a latitude in degrees, from -90 to 90");
  if (std::abs(place.longitude) > 180) return bad(source.east, "a longitude in degrees, from -180 to 180");
  if (IsPlaceholder(place)) return absent(source.north);
  return place;
}

Region::Region(const std::vector<GeoPoint>& places) : radius_(std::numeric_limits<double>::infinity()) {
  if (places.size() < 3) return;
  std::vector<double> values(places.size());
  const auto quantile = [&](double fraction, auto value_of) {
    std::ranges::transform(places, values.begin(), value_of);
    const auto at = values.begin() + static_cast<ptrdiff_t>(fraction * static_cast<double>(values.size() - 1));
    std::ranges::nth_element(values, at);
    return *at;
  };
  middle_ = {quantile(0.5, &GeoPoint::latitude), quantile(0.5, &GeoPoint::longitude)};
  radius_ = std::max(500e3, 10 * quantile(0.9, [this](GeoPoint place) { return MetresBetween(middle_, place); }));
}

bool Region::IsFar(GeoPoint place) const { return MetresBetween(middle_, place) > radius_; }

}  // namespace muster
