#include "report/table.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "report/text.h"

namespace muster {
namespace {

// The characters in UTF-8 text.
size_t CellWidth(const std::string& text) {
  return std::count_if(text.begin(), text.end(), [](char byte) { return (byte & 0xc0) != 0x80; });
}

}  // namespace

Table::Table(const std::vector<Column>& columns) : widths_(columns.size()) {
  std::vector<std::string> headings;
  bool headed = false;
  for (const Column& column : columns) {
    alignments_.push_back(column.alignment);
    headings.push_back(column.heading);
    headed = headed || !column.heading.empty();
  }
  if (headed) AddRow(std::move(headings));
}

void Table::AddRow(std::vector<std::string> cells) {
  cells.resize(widths_.size());
  for (size_t i = 0; i < cells.size(); ++i) {
    cells[i] = Printable(cells[i]);
    widths_[i] = std::max(widths_[i], CellWidth(cells[i]));
  }
  rows_.push_back(std::move(cells));
}

std::string Table::ToString() const {
  std::string text;
  for (const std::vector<std::string>& row : rows_) {
    std::string line;
    for (size_t i = 0; i < row.size(); ++i) {
      const std::string padding(widths_[i] - CellWidth(row[i]), ' ');
      absl::StrAppend(&line, alignments_[i] == kLeft ? row[i] + padding : padding + row[i], "  ");
    }
    absl::StripTrailingAsciiWhitespace(&line);
    absl::StrAppend(&text, line, "\n");
  }
  return text;
}

}  // namespace muster
