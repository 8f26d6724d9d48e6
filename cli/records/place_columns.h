// Where a table has its places, and which of them to believe.
#pragma once

#include <vector>

#include "absl/status/statusor.h"
#include "cli/records/csv.h"
#include "cli/records/numbers.h"
#include "cli/records/read_options.h"
#include "cli/records/row_log.h"

namespace muster {

// An export often has a place in several forms, and fills in only some. Each row is read from the most exact form that
// it has: latitude and longitude, a point, a grid reference, a rounded grid reference.
class PlaceColumns {
 public:
  static Headings UsualHeadings();
  // Columns in `names` replace all the usual ones.
  static absl::StatusOr<PlaceColumns> Find(const CsvReader& csv, const ColumnNames& names, RowLog& log);

  // The file's, as far as its degrees show it.
  char decimal_mark() const { return decimal_mark_; }

  // Those that places are read from.
  std::vector<size_t> Columns() const;

  // The current row's place. NOT_FOUND if it has none, and INVALID_ARGUMENT if it cannot be read.
  absl::StatusOr<GeoPoint> Read(const CsvReader& csv, RowLog& log) const;

 private:
  enum class Form { kDegrees, kPoint, kGrid };
  struct Source {
    Form form;
    size_t north;
    size_t east;
  };

  absl::Status AddNamed(const CsvReader& csv, const ColumnNames& names);
  absl::Status AddUsual(const CsvReader& csv, RowLog& log);
  absl::Status AddPair(const CsvReader& csv, Form form, const Headings& north, const Headings& east);
  absl::StatusOr<GeoPoint> ReadSource(const CsvReader& csv, const Source& source) const;

  std::vector<Source> sources_;
  char decimal_mark_ = '.';
};

// Tells the places that a geocoder got wrong: those over 500 km from the middle of `places`, and over ten times as far
// as nine in ten of them are.
class Region {
 public:
  explicit Region(const std::vector<GeoPoint>& places);

  bool IsFar(GeoPoint place) const;

 private:
  GeoPoint middle_;
  double radius_;  // metres
};

}  // namespace muster
