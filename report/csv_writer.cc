#include "report/csv_writer.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"

namespace muster {
namespace {

void AppendCsvCell(const CsvCell& cell, std::string& text) {
  if (const auto* words = std::get_if<std::string>(&cell)) {
    absl::StrAppend(&text, "\"", absl::StrReplaceAll(*words, {{"\"", "\"\""}}), "\"");
  } else if (const auto* number = std::get_if<double>(&cell); number != nullptr && std::isfinite(*number)) {
    std::array<char, 32> digits{};
    const bool is_count = *number == std::floor(*number) && std::abs(*number) < 1e15;
    const auto format = is_count ? std::chars_format::fixed : std::chars_format::general;
    text.append(digits.data(), std::to_chars(digits.begin(), digits.end(), *number, format).ptr);
  }
}

}  // namespace

CsvWriter::CsvWriter(const std::vector<std::string>& headings) : columns_(headings.size()) {
  AddRow(std::vector<CsvCell>(headings.begin(), headings.end()));
}

void CsvWriter::AddRow(const std::vector<CsvCell>& cells) {
  for (size_t column = 0; column < std::max(columns_, cells.size()); ++column) {
    if (column > 0) text_ += ',';
    if (column < cells.size()) AppendCsvCell(cells[column], text_);
  }
  text_ += '\n';
}

}  // namespace muster
