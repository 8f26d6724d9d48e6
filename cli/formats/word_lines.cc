#include "cli/formats/word_lines.h"

#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"

namespace muster {

bool WordLine::starts_with_letter() const { return !text.empty() && absl::ascii_isalpha(text[0]); }

absl::Status WordLine::Error(const std::string& cause) const {
  return file->Error(absl::StrCat("line ", number, ": ", cause));
}

absl::StatusOr<std::vector<double>> WordLine::Numbers() const {
  constexpr double kLargestNumber = 1e12;
  std::vector<double> numbers;
  for (const absl::string_view word : absl::StrSplit(text, absl::ByAnyChar(" \t"), absl::SkipEmpty())) {
    if (!absl::SimpleAtod(word, &numbers.emplace_back()) || !(std::abs(numbers.back()) <= kLargestNumber)) {
      return Error(absl::StrCat("\"", Excerpt(word), "\" is not a number within 1e12 of 0"));
    }
  }
  return numbers;
}

std::vector<WordLine> WordLines(const TextFile& file, size_t most) {
  std::vector<WordLine> lines;
  size_t number = 0;
  for (absl::string_view text : absl::StrSplit(file.text, '\n')) {
    ++number;
    text = absl::StripAsciiWhitespace(text);
    if (!text.empty() && text[0] != '#') lines.push_back({&file, number, text});
    if (lines.size() == most) break;
  }
  return lines;
}

}  // namespace muster
