#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "cli/records/text_file.h"

namespace muster {

// Reads comma-separated values (RFC 4180) under a row of headings. Any line ending will do, space around a cell is
// dropped, and rows with nothing in them are passed over. Errors name the file, the line and the column.
//
// Not thread-safe.
class CsvReader {
 public:
  // Reads the headings. `file` must outlive the reader.
  static absl::StatusOr<CsvReader> Open(const TextFile& file);

  // The column with the first of `names` that any column has. Only letters and digits count in a name, in either case.
  // Two columns of that name are an error.
  absl::StatusOr<std::optional<size_t>> FindColumn(const std::vector<std::string>& names) const;
  absl::StatusOr<size_t> RequireColumn(const std::vector<std::string>& names) const;

  // Calls `visit` with the reader at each row in turn, until an error.
  absl::Status ForEachRow(absl::FunctionRef<absl::Status()> visit);

  // These are about the current row.
  size_t line() const { return row_line_; }
  const std::string& Text(size_t column) const { return cells_[column]; }
  absl::StatusOr<double> Number(size_t column, double low, double high) const;
  // `cause` follows the cell's text, as in "is not a date".
  absl::Status CellError(size_t column, const std::string& cause) const;

 private:
  explicit CsvReader(const TextFile& file) : file_(&file) {}

  // False at the end of the file.
  absl::StatusOr<bool> ReadRow();
  absl::StatusOr<std::string> ReadCell();
  absl::StatusOr<std::string> ReadQuotedCell();
  // Steps over one character, counting lines.
  char Take();
  absl::Status SyntaxError(size_t line, const std::string& cause) const;

  const TextFile* file_;
  size_t offset_ = 0;
  size_t line_ = 1;      // The line of `offset_`.
  size_t row_line_ = 1;  // The line on which `cells_` began.
  size_t headings_line_ = 1;
  std::vector<std::string> headings_;
  std::vector<std::string> cells_;
};

}  // namespace muster
