#pragma once

#include <string>
#include <vector>

namespace muster {

// A text table whose columns line up. Cells may hold any text: they pass through Printable(). Not thread-safe.
//
//   Table table({{"solver"}, {"completed", Table::kRight}});
//   table.AddRow({"d-cts", "497"});
//   std::cout << table.ToString();
class Table {
 public:
  enum Alignment { kLeft, kRight };
  struct Column {
    std::string heading;
    Alignment alignment = kLeft;
  };

  // If every heading is empty, the table has no line of headings.
  explicit Table(const std::vector<Column>& columns);

  // Cells that are missing at the end of a row are empty.
  void AddRow(std::vector<std::string> cells);

  // Each line ends with a newline, and none with a space.
  std::string ToString() const;

 private:
  std::vector<Alignment> alignments_;
  std::vector<size_t> widths_;
  std::vector<std::vector<std::string>> rows_;
};

}  // namespace muster
