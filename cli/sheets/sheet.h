// A table whose columns are found by their usual headings, and whose cells are read as what they should hold.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "cli/records/csv.h"
#include "cli/records/place_columns.h"
#include "muster/v1/problem.pb.h"

namespace muster::sheets {

struct ColumnSpec {
  enum Kind { kPlain, kTime, kDuration };

  // The preferred one first, which is also the name by which the column is asked for.
  Headings headings;
  Kind kind = kPlain;
};

// A column that the sheet lacks reads as empty. So does a cell that cannot be read, and the first such fault is kept in
// status(). Not thread-safe.
class Sheet {
 public:
  // `file` must outlive it.
  Sheet(const TextFile& file, const std::vector<ColumnSpec>& specs);

  const absl::Status& status() const { return status_; }
  const CsvReader& csv() const { return csv_; }
  bool Has(const std::string& name) const { return columns_.contains(name); }
  const std::vector<size_t>& time_columns() const { return time_columns_; }
  // What its heading gives in brackets or as a last word, by NameKey: "kmh" for "Speed (km/h)".
  std::string Unit(const std::string& name) const;
  // The first of these alone. Empty if the sheet lacks the column.
  std::string BracketedUnit(const std::string& name) const;

  // Finds the columns of the place `name`: the first of `prefixes` that stands before latitude and longitude, or x and
  // y. The empty prefix also stands for all the headings of PlaceColumns.
  void FindPlace(const std::string& name, const Headings& prefixes);
  bool HasPlace(const std::string& name) const { return places_.contains(name); }
  bool IsPlanar(const std::string& name) const { return HasPlace(name) && !places_.at(name).degrees; }

  // Steps to the next row that is neither a total, a note nor the headings again. False at the end, or after a fault.
  bool Next();

  // These are about the current row. A cell that says "-", "n/a" or "NULL" is empty.
  std::string Text(const std::string& name) const;
  // Split at commas, semicolons and bars.
  std::vector<std::string> List(const std::string& name) const;
  std::optional<double> Amount(const std::string& name);
  // In seconds. A bare number has the heading's unit, or else `usual_unit` seconds.
  std::optional<double> Duration(const std::string& name, double usual_unit = 60);
  std::optional<bool> YesOrNo(const std::string& name);
  std::optional<v1::Location> Place(const std::string& name);
  // From the column "id", or else `noun` and the count of rows so far. An id that an earlier row has is a fault.
  std::string NewId(const std::string& noun);
  char decimal_mark() const { return decimal_mark_; }

  // `cause` follows the cell's text, or if the sheet lacks the column, the line.
  void Fail(const std::string& name, const std::string& cause);
  void Fail(const absl::Status& status) { status_.Update(status); }
  void Note(const std::string& note) { log_.Note(note); }
  // What was assumed, skipped or not used, each after the file's name.
  std::vector<std::string> Notes() const;

 private:
  struct PlaceSource {
    std::optional<PlaceColumns> degrees;
    size_t x = 0;
    size_t y = 0;
  };

  // Takes the column with the first of `headings` that any unused one has.
  std::optional<size_t> Claim(const Headings& headings, bool may_end_in_unit = false);
  std::optional<PlaceSource> FindPair(const std::string& prefix);
  bool HoldsNoEntry() const;

  CsvReader csv_;
  RowLog log_;
  absl::Status status_;
  std::vector<bool> is_used_;
  std::map<std::string, size_t> columns_;
  std::vector<size_t> time_columns_;
  std::map<std::string, PlaceSource> places_;
  char decimal_mark_;
  std::map<std::string, size_t> id_lines_;
  std::map<size_t, double> assumed_units_;  // By column.
};

}  // namespace muster::sheets
