#include "cli/records/calendar.h"

#include <algorithm>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"

namespace muster {
namespace {

// The value of `fewest` to `most` digits, or -1 for any other text.
int Digits(absl::string_view text, size_t fewest, size_t most) {
  int value = 0;
  const bool valid = text.size() >= fewest && text.size() <= most &&
                     std::all_of(text.begin(), text.end(), absl::ascii_isdigit) && absl::SimpleAtoi(text, &value);
  return valid ? value : -1;
}

}  // namespace

std::optional<absl::CivilDay> ParseDate(const std::string& text) {
  const std::vector<absl::string_view> parts = absl::StrSplit(text, absl::ByAnyChar("-/"));
  if (parts.size() != 3) return std::nullopt;
  const int year = Digits(parts[0], 4, 4);
  const int month = Digits(parts[1], 1, 2);
  const int day = Digits(parts[2], 1, 2);
  const absl::CivilDay date(year, month, day);  // Turns 30 February into a day in March.
  if (year < 1 || date.month() != month || date.day() != day) return std::nullopt;
  return date;
}

std::optional<int> ParseTimeOfDay(const std::string& text) {
  const std::vector<absl::string_view> parts = absl::StrSplit(text, absl::ByAnyChar(":."));
  const auto colons = static_cast<size_t>(std::count(text.begin(), text.end(), ':'));
  const bool fraction = parts.size() == 4 && colons == 2 && text[text.find_last_of(":.")] == '.';
  if (fraction ? Digits(parts[3], 1, 9) < 0 : colons < 1 || colons > 2 || parts.size() != colons + 1) {
    return std::nullopt;
  }
  const int hour = Digits(parts[0], 1, 2);
  const int minute = Digits(parts[1], 2, 2);
  const int second = colons == 2 ? Digits(parts[2], 2, 2) : 0;
  if (std::min({hour, minute, second}) < 0 || hour > 23 || minute > 59 || second > 59) return std::nullopt;
  return (hour * 60 + minute) * 60 + second;
}

}  // namespace muster
