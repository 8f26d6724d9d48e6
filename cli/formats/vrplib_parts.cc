#include "cli/formats/vrplib_parts.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/strip.h"
#include "solvers/base/status.h"

namespace muster::vrplib {

absl::StatusOr<std::vector<double>> Part::Numbers() const {
  std::vector<double> all;
  for (const WordLine& row : rows) {
    MUSTER_ASSIGN_OR_RETURN(const std::vector<double> some, row.Numbers());
    all.insert(all.end(), some.begin(), some.end());
  }
  return all;
}

absl::StatusOr<double> Part::Amount() const {
  MUSTER_ASSIGN_OR_RETURN(const std::vector<double> numbers, value.Numbers());
  if (numbers.size() != 1 || numbers[0] < 0) return Error("is not one number of 0 or more");
  return numbers[0];
}

absl::StatusOr<std::vector<std::vector<double>>> Part::Table(size_t count, std::optional<size_t> width) const {
  if (rows.size() != count) return Error(absl::StrFormat("has %d rows, and needs %d", rows.size(), count));
  std::vector<std::vector<double>> table(count);
  std::vector<bool> seen(count);
  for (const WordLine& row : rows) {
    MUSTER_ASSIGN_OR_RETURN(const std::vector<double> numbers, row.Numbers());
    if (width && numbers.size() != *width + 1) {
      return row.Error(
          absl::StrFormat("a row of %s has %d numbers, and this has %d", name, *width + 1, numbers.size()));
    }
    if (numbers[0] < 1 || numbers[0] > static_cast<double>(count) || numbers[0] != std::floor(numbers[0])) {
      return row.Error(absl::StrFormat("a row of %s starts with a number from 1 to %d", name, count));
    }
    const size_t index = static_cast<size_t>(numbers[0]) - 1;
    if (seen[index]) return row.Error(absl::StrFormat("%s has two rows for %d", name, index + 1));
    seen[index] = true;
    table[index].assign(numbers.begin() + 1, numbers.end());
  }
  return table;
}

Part SplitHeading(const WordLine& line) {
  const size_t end = std::min(line.text.find_first_of(": \t"), line.text.size());
  Part part{.name = absl::AsciiStrToUpper(line.text.substr(0, end)), .heading = line, .value = line};
  part.value.text =
      absl::StripAsciiWhitespace(absl::StripPrefix(absl::StripAsciiWhitespace(line.text.substr(end)), ":"));
  return part;
}

absl::StatusOr<Parts> Parts::Of(const TextFile& file) {
  Parts parts;
  Part* section = nullptr;
  std::string last_name;
  bool has_ended = false;
  for (const WordLine& line : WordLines(file)) {
    if (has_ended) return line.Error("there is more after EOF");
    if (!line.starts_with_letter()) {
      if (section == nullptr)
        return line.Error(absl::StrCat("numbers follow \"", Excerpt(last_name), "\", which is no _SECTION"));
      section->rows.push_back(line);
      continue;
    }
    Part part = SplitHeading(line);
    last_name = part.name;
    has_ended = part.name == "EOF";
    if (has_ended) continue;
    const auto [stored, is_new] = parts.parts_.emplace(part.name, part);
    if (!is_new && part.name != "COMMENT") return part.Error("is given twice");
    section = part.name.ends_with("_SECTION") ? &stored->second : nullptr;
    if (section != nullptr && !part.value.text.empty()) section->rows.push_back(part.value);
  }
  return parts;
}

std::optional<Part> Parts::Take(const std::string& name) {
  auto entry = parts_.extract(name);
  return entry ? std::optional(std::move(entry.mapped())) : std::nullopt;
}

const Part* Parts::Leftover() const {
  const auto first = std::ranges::min_element(parts_, {}, [](const auto& it) { return it.second.heading.number; });
  return first == parts_.end() ? nullptr : &first->second;
}

}  // namespace muster::vrplib
