#pragma once

#include <string>
#include <variant>
#include <vector>

namespace muster {

// Nothing, a number or text.
using CsvCell = std::variant<std::monostate, double, std::string>;

// Writes CSV as in RFC 4180, with "\n" between rows. Text is always in quotes and numbers never are, so a reader can
// keep an id such as "007" or "1e3" as it was. Numbers read back exactly; one that is not finite is an empty cell.
// Not thread-safe.
class CsvWriter {
 public:
  explicit CsvWriter(const std::vector<std::string>& headings);

  // Cells that are missing at the end of a row are empty.
  void AddRow(const std::vector<CsvCell>& cells);

  const std::string& text() const { return text_; }

 private:
  size_t columns_;
  std::string text_;
};

}  // namespace muster
