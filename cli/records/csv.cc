#include "cli/records/csv.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/strip.h"
#include "report/text.h"
#include "solvers/model/status.h"

namespace muster {
namespace {

// Enough to recognise a cell or a row of headings in an error.
std::string Excerpt(const std::string& text) {
  size_t length = 160;
  if (text.size() <= length) return text;
  while ((text[length] & 0xc0) == 0x80) --length;
  return text.substr(0, length) + "...";
}

// Drops spaces, tabs and the no-break spaces that spreadsheets leave from both ends.
std::string TrimCell(absl::string_view text) {
  constexpr absl::string_view kNoBreakSpace = "\xc2\xa0";
  do {
    text = absl::StripAsciiWhitespace(text);
  } while (absl::ConsumePrefix(&text, kNoBreakSpace) || absl::ConsumeSuffix(&text, kNoBreakSpace));
  return std::string{text};
}

std::string HeadingKey(const std::string& heading) {
  std::string key;
  for (const char c : heading) {
    if (absl::ascii_isalnum(c) || !absl::ascii_isascii(c)) key += absl::ascii_tolower(c);
  }
  return key;
}

bool EmptyFrom(const std::vector<std::string>& cells, size_t first) {
  return std::all_of(cells.begin() + static_cast<ptrdiff_t>(first), cells.end(),
                     [](const std::string& cell) { return cell.empty(); });
}

// The text holds no NUL, so one marks its end.
bool EndsCell(char c) { return c == ',' || c == '\n' || c == '\r' || c == '\0'; }

}  // namespace

absl::StatusOr<CsvReader> CsvReader::Open(const TextFile& file) {
  CsvReader reader(file);
  MUSTER_ASSIGN_OR_RETURN(const bool found, reader.ReadRow());
  if (!found) return file.Error("the file has no headings");
  reader.headings_ = reader.cells_;
  reader.headings_line_ = reader.row_line_;
  return reader;
}

absl::StatusOr<std::optional<size_t>> CsvReader::FindColumn(const std::vector<std::string>& names) const {
  std::optional<size_t> found;
  for (const std::string& name : names) {
    for (size_t column = 0; column < headings_.size(); ++column) {
      if (HeadingKey(headings_[column]) != HeadingKey(name)) continue;
      if (found) {
        return file_->Error(absl::StrFormat("line %d: columns %d and %d are both \"%s\"; rename one", headings_line_,
                                            *found + 1, column + 1, name));
      }
      found = column;
    }
    if (found) break;
  }
  return found;
}

absl::StatusOr<size_t> CsvReader::RequireColumn(const std::vector<std::string>& names) const {
  MUSTER_ASSIGN_OR_RETURN(const std::optional<size_t> column, FindColumn(names));
  if (column) return *column;
  const std::string headings = absl::StrJoin(headings_, ", ");
  const bool other_separator = headings.find_first_of(";\t|") != std::string::npos;
  return file_->Error(absl::StrFormat("line %d: no column \"%s\" among the headings (%s)%s", headings_line_,
                                      names.front(), Excerpt(headings),
                                      other_separator ? "; columns must be separated by commas" : ""));
}

absl::Status CsvReader::ForEachRow(absl::FunctionRef<absl::Status()> visit) {
  while (true) {
    MUSTER_ASSIGN_OR_RETURN(const bool found, ReadRow());
    if (!found) return absl::OkStatus();
    // A stray or a missing comma moves every later cell into the wrong column.
    const bool too_few = cells_.size() < headings_.size() && !EmptyFrom(headings_, cells_.size());
    const bool too_many = cells_.size() > headings_.size() && !EmptyFrom(cells_, headings_.size());
    if (too_few || too_many) {
      return file_->Error(absl::StrFormat("line %d: the row has %d cells under %d headings%s", row_line_, cells_.size(),
                                          headings_.size(), too_many ? "; quote a cell that holds a comma" : ""));
    }
    cells_.resize(headings_.size());
    MUSTER_RETURN_IF_ERROR(visit());
  }
}

absl::StatusOr<double> CsvReader::Number(size_t column, double low, double high) const {
  double number = 0;
  if (!absl::SimpleAtod(cells_[column], &number) || !std::isfinite(number)) return CellError(column, "is not a number");
  if (number < low || number > high) {
    return CellError(column, absl::StrCat("is outside ", FormatNumber(low), "..", FormatNumber(high)));
  }
  return number;
}

absl::Status CsvReader::CellError(size_t column, const std::string& cause) const {
  return file_->Error(absl::StrFormat("line %d, column %d (%s): \"%s\" %s", row_line_, column + 1, headings_[column],
                                      Excerpt(cells_[column]), cause));
}

absl::StatusOr<bool> CsvReader::ReadRow() {
  while (offset_ < file_->text.size()) {
    cells_.clear();
    row_line_ = line_;
    do {
      MUSTER_ASSIGN_OR_RETURN(std::string cell, ReadCell());
      cells_.push_back(std::move(cell));
    } while (offset_ < file_->text.size() && Take() == ',');
    if (!EmptyFrom(cells_, 0)) return true;
  }
  return false;
}

absl::StatusOr<std::string> CsvReader::ReadCell() {
  const std::string& text = file_->text;
  while (text[offset_] == ' ') ++offset_;
  if (text[offset_] == '"') return ReadQuotedCell();
  const size_t start = offset_;
  while (!EndsCell(text[offset_])) ++offset_;
  return TrimCell({text.data() + start, offset_ - start});
}

absl::StatusOr<std::string> CsvReader::ReadQuotedCell() {
  const std::string& text = file_->text;
  const size_t opened_on = line_;
  std::string cell;
  Take();
  while (true) {
    if (offset_ == text.size()) return SyntaxError(opened_on, "a quote is never closed");
    const char c = Take();
    if (c == '"') {
      if (text[offset_] != '"') break;
      Take();
    }
    cell += c;
  }
  while (text[offset_] == ' ') ++offset_;
  if (!EndsCell(text[offset_])) {
    return SyntaxError(opened_on, "a closing quote needs a comma after it; a quote inside a cell is written twice");
  }
  return TrimCell(cell);
}

char CsvReader::Take() {
  const char c = file_->text[offset_++];
  if (c != '\r' && c != '\n') return c;
  if (c == '\r' && file_->text[offset_] == '\n') ++offset_;
  ++line_;
  return '\n';
}

absl::Status CsvReader::SyntaxError(size_t line, const std::string& cause) const {
  return file_->Error(absl::StrFormat("line %d, column %d: %s", line, cells_.size() + 1, cause));
}

}  // namespace muster
