#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "cli/records/text_file.h"

namespace muster {

using Headings = std::vector<std::string>;

// Reads a table of separated values (RFC 4180) under a row of headings. Space around a cell is dropped, rows with
// nothing in them are passed over, and cells that a row lacks at its end are empty. A copy reads on by itself, which
// is how a caller looks ahead.
//
// Not thread-safe.
class CsvReader {
 public:
  // The headings are the row near the top, split at commas, semicolons, tabs or bars, that has most of the `expected`
  // names. Whatever stands above it is a title. `file` must outlive the reader.
  static CsvReader Open(const TextFile& file, const Headings& expected);

  const TextFile& file() const { return *file_; }
  char separator() const { return separator_; }
  const Headings& headings() const { return headings_; }

  // The column with the first of `names` that any column has, by NameKey. Two columns of that name are an error.
  absl::StatusOr<std::optional<size_t>> FindColumn(const Headings& names) const;
  // The column that the user named with `flag`, which must exist; or if `named` is empty, as above.
  absl::StatusOr<std::optional<size_t>> FindColumn(const std::string& named, const std::string& flag,
                                                   const Headings& names) const;
  // An error which says that the headings have no `what`, and lists them.
  absl::Status Lacks(const std::string& what, const std::string& remedy) const;
  // The cells that have a digit among the first rows of `column`, by which to tell what it holds.
  std::vector<std::string> Sample(size_t column) const;

  // Steps to the next row. False at the end of the file.
  bool Next();

  // These are about the current row.
  size_t line() const { return row_line_; }
  // Why the row's cells cannot be matched to the headings, with its line; or empty.
  const std::string& flaw() const { return flaw_; }
  bool is_short() const { return cells_.size() < named_columns_; }
  std::string Text(size_t column) const;
  // Names the line, the column and the cell's text, which `cause` follows, as in "is not a date".
  std::string Describe(size_t column, const std::string& cause) const;

 private:
  struct Cell {
    absl::string_view text;
    bool quoted = false;
  };

  CsvReader(const TextFile& file, char separator, size_t offset, size_t line)
      : file_(&file), separator_(separator), offset_(offset), line_(line) {}

  void ReadHeadings();
  void ReadRow();
  // False if the quotes do not pair.
  bool ReadCell();
  bool AtEndOfCell() const;
  bool EmptyFrom(size_t column) const;

  const TextFile* file_;
  char separator_;
  size_t offset_;
  size_t line_;          // The line of `offset_`.
  size_t row_line_ = 1;  // The line on which `cells_` began.
  size_t headings_line_ = 1;
  Headings headings_;
  Headings keys_;
  size_t named_columns_ = 0;  // Up to the last heading that is not empty.
  std::vector<Cell> cells_;
  std::string flaw_;
};

}  // namespace muster
