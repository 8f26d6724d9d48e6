#include "cli/records/durations.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "cli/records/numbers.h"

namespace muster {
namespace {

std::optional<double> ColonDuration(absl::string_view text) {
  const std::vector<absl::string_view> parts = absl::StrSplit(text, ':');
  if (parts.size() > 3) return std::nullopt;
  double seconds = 0;
  for (size_t i = 0; i < parts.size(); ++i) {
    uint32_t part = 0;
    if (!absl::SimpleAtoi(parts[i], &part) || (i > 0 && (part > 59 || parts[i].size() != 2))) return std::nullopt;
    seconds += part * 3600.0 / std::pow(60, i);
  }
  return seconds;
}

// Numbers, each with a smaller unit than the one before. The last needs none after hours or minutes.
std::optional<double> WordedDuration(absl::string_view text, char decimal_mark) {
  const auto take = [&text](bool letters) {
    const auto* end = std::ranges::find_if(text, [letters](char c) { return absl::ascii_isalpha(c) != letters; });
    const absl::string_view run = text.substr(0, end - text.begin());
    text.remove_prefix(run.size());
    return absl::StripAsciiWhitespace(run);
  };
  double seconds = 0;
  double last_unit = HUGE_VAL;
  while (!text.empty()) {
    const std::optional<double> count = ParseNumber(take(false), decimal_mark);
    const absl::string_view word = take(true);
    const double unit = word.empty() ? last_unit / 60 : SecondsInUnit(word).value_or(0);
    if (!count || *count < 0 || unit < 1 || unit >= last_unit || (word.empty() && *count >= 60)) return std::nullopt;
    seconds += *count * unit;
    last_unit = unit;
  }
  return std::isinf(last_unit) ? std::nullopt : std::optional(seconds);
}

}  // namespace

std::optional<double> SecondsInUnit(absl::string_view word) {
  const auto is_one_of = [word](std::initializer_list<absl::string_view> names) {
    return std::ranges::any_of(names, [word](absl::string_view name) { return absl::EqualsIgnoreCase(word, name); });
  };
  if (is_one_of({"s", "sec", "secs", "second", "seconds"})) return 1;
  if (is_one_of({"m", "min", "mins", "minute", "minutes"})) return 60;
  if (is_one_of({"h", "hr", "hrs", "hour", "hours"})) return 3600;
  return std::nullopt;
}

std::optional<double> ParseDuration(absl::string_view text, double bare_unit, char decimal_mark) {
  const std::string lower = absl::AsciiStrToLower(absl::StrReplaceAll(text, {{"\u00a0", " "}, {"\u202f", " "}}));
  std::optional<double> seconds = ParseNumber(lower, decimal_mark);
  if (seconds) {
    *seconds *= bare_unit;
  } else if (absl::StrContains(lower, ':')) {
    seconds = ColonDuration(lower);
  } else {
    seconds = WordedDuration(absl::StripSuffix(absl::StripPrefix(lower, "pt"), "."), decimal_mark);
  }
  if (!seconds || *seconds < 0) return std::nullopt;
  return std::round(*seconds * 1e6) / 1e6;  // 1.1 hours are 3960 s, not a trace more.
}

}  // namespace muster
