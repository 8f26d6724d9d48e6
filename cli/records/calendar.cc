#include "cli/records/calendar.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "cli/records/numbers.h"

namespace muster {
namespace {

constexpr int kSecondsPerDay = 86400;

std::string LowerWithPlainSpaces(absl::string_view text) {
  if (std::ranges::all_of(text, absl::ascii_isascii)) return absl::AsciiStrToLower(text);
  return absl::AsciiStrToLower(absl::StrReplaceAll(text, {{"\u00a0", " "}, {"\u202f", " "}}));
}

// Removes from the start of `text` the characters of one kind, and returns them.
absl::string_view TakeRun(absl::string_view& text, bool (*kind)(unsigned char)) {
  const absl::string_view run = text.substr(0, std::ranges::find_if_not(text, kind) - text.begin());
  text.remove_prefix(run.size());
  return run;
}

void SkipAnyOf(absl::string_view& text, absl::string_view characters) {
  text.remove_prefix(std::min(text.find_first_not_of(characters), text.size()));
}

// The value of `fewest` to `most` digits, or -1 for any other text.
int Digits(absl::string_view text, size_t fewest, size_t most) {
  int value = 0;
  const bool valid = text.size() >= fewest && text.size() <= most && std::ranges::all_of(text, absl::ascii_isdigit) &&
                     absl::SimpleAtoi(text, &value);
  return valid ? value : -1;
}

// "z", "utc", "pdt", "+01", "-0800" or "gmt+01:00".
std::optional<int> ParseZone(absl::string_view text) {
  constexpr std::array<std::pair<absl::string_view, int>, 15> kHours = {{{"", 0},
                                                                         {"z", 0},
                                                                         {"utc", 0},
                                                                         {"gmt", 0},
                                                                         {"bst", 1},
                                                                         {"cet", 1},
                                                                         {"cest", 2},
                                                                         {"est", -5},
                                                                         {"edt", -4},
                                                                         {"cst", -6},
                                                                         {"cdt", -5},
                                                                         {"mst", -7},
                                                                         {"mdt", -6},
                                                                         {"pst", -8},
                                                                         {"pdt", -7}}};
  const absl::string_view name = TakeRun(text, absl::ascii_isalpha);
  const auto* named = std::ranges::find_if(kHours, [name](const auto& zone) { return zone.first == name; });
  if (named == kHours.end()) return std::nullopt;
  if (text.empty()) return named->second * 3600;
  if (named->second != 0 || (text[0] != '+' && text[0] != '-')) return std::nullopt;
  const std::string digits = absl::StrReplaceAll(text.substr(1), {{":", ""}});
  const int number = Digits(digits, 1, 4);
  const int hours = digits.size() > 2 ? number / 100 : number;
  const int minutes = digits.size() > 2 ? number % 100 : 0;
  if (number < 0 || hours > 14 || minutes > 59) return std::nullopt;
  return (text[0] == '-' ? -60 : 60) * (hours * 60 + minutes);
}

// The hour, minute and second at the start of `text`. A part that is misspelt is -1, and so is an absent minute.
std::array<int, 3> TakeClockFace(absl::string_view& text) {
  const auto take = [&text](size_t fewest) { return Digits(TakeRun(text, absl::ascii_isdigit), fewest, 2); };
  const absl::string_view lead = TakeRun(text, absl::ascii_isdigit);
  std::array<int, 3> face = {Digits(lead, 1, 2), -1, 0};
  bool has_second = lead.size() == 6;
  if (lead.size() == 4 || lead.size() == 6) {
    face = {Digits(lead.substr(0, 2), 2, 2), Digits(lead.substr(2, 2), 2, 2),
            has_second ? Digits(lead.substr(4), 2, 2) : 0};
  } else if (const absl::string_view mark = text.substr(0, 1); mark == ":" || mark == "." || mark == "h") {
    text.remove_prefix(1);
    face[1] = take(2);
    has_second = absl::ConsumePrefix(&text, mark);
    if (has_second) face[2] = take(2);
    // "18.30" might be a decimal number of hours.
    if (face[1] < 0 || (mark == "." && !has_second && text.empty())) face[0] = -1;
  }
  if (has_second && (absl::ConsumePrefix(&text, ".") || absl::ConsumePrefix(&text, ","))) {
    TakeRun(text, absl::ascii_isdigit);
  }
  return face;
}

// `text` is in lower case.
std::optional<TimeOfDay> ParseClock(absl::string_view text) {
  auto [hour, minute, second] = TakeClockFace(text);
  SkipAnyOf(text, " ");
  const bool morning = absl::ConsumePrefix(&text, "am") || absl::ConsumePrefix(&text, "a.m.");
  if (morning || absl::ConsumePrefix(&text, "pm") || absl::ConsumePrefix(&text, "p.m.")) {
    if (hour < 0 || hour > 12) return std::nullopt;
    hour = hour % 12 + (morning ? 0 : 12);
    minute = std::max(minute, 0);
  }
  TimeOfDay time = {.seconds = (hour * 60 + minute) * 60 + second};
  if (std::min({hour, minute, second}) < 0 || minute > 59 || second > 60 || time.seconds > kSecondsPerDay) {
    return std::nullopt;
  }
  SkipAnyOf(text, " ");
  if (text.empty()) return time;
  time.zone = ParseZone(text);
  return time.zone ? std::optional(time) : std::nullopt;
}

// From 1, for a month's English name or three or more of its first letters; otherwise -1.
int MonthNamed(absl::string_view word) {
  int month = 0;
  for (const absl::string_view name : {"january", "february", "march", "april", "may", "june", "july", "august",
                                       "september", "october", "november", "december"}) {
    ++month;
    if (word.size() >= 3 && absl::StartsWith(name, word)) return month;
  }
  return -1;
}

bool IsFillerWord(absl::string_view word) {
  for (const absl::string_view day : {"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"}) {
    if (word.size() >= 3 && absl::StartsWith(day, word)) return true;
  }
  return word == "st" || word == "nd" || word == "rd" || word == "th" || word == "of";
}

std::optional<absl::CivilDay> DayOf(absl::string_view year_text, absl::string_view month_text,
                                    absl::string_view day_text) {
  int year = Digits(year_text, 4, 4);
  if (const int last_two = Digits(year_text, 2, 2); last_two >= 0) year = last_two + (last_two < 69 ? 2000 : 1900);
  const int month = std::max(Digits(month_text, 1, 2), MonthNamed(month_text));
  const int day = Digits(day_text, 1, 2);
  const absl::CivilDay date(year, month, day);  // Turns 30 February into a day in March.
  if (year < 1800 || year > 2200 || date.month() != month || date.day() != day) return std::nullopt;
  return date;
}

// The three numbers or words of the date at the start of `text`. Those that are not there are empty.
std::array<absl::string_view, 3> TakeDateParts(absl::string_view& text) {
  std::array<absl::string_view, 3> parts;
  for (size_t count = 0; count < parts.size();) {
    SkipAnyOf(text, " ,-/.");
    absl::string_view part = TakeRun(text, absl::ascii_isdigit);
    if (count == 0 && part.size() >= 8) {
      text = {part.data() + 8, text.size() + part.size() - 8};
      return {part.substr(0, 4), part.substr(4, 2), part.substr(6, 2)};
    }
    if (part.empty()) part = TakeRun(text, absl::ascii_isalpha);
    if (!IsFillerWord(part)) parts[count++] = part;
  }
  return parts;
}

std::optional<Moment> ParseWrittenMoment(absl::string_view text) {
  const auto [first, second, third] = TakeDateParts(text);
  Moment moment;
  if (first.size() == 4 && absl::ascii_isdigit(first[0])) {
    moment.day.fill(DayOf(first, second, third));
  } else if (MonthNamed(first) > 0) {
    moment.day.fill(DayOf(third, first, second));
  } else if (MonthNamed(second) > 0) {
    moment.day.fill(DayOf(third, second, first));
  } else if (!third.empty()) {
    moment.day = {DayOf(third, second, first), DayOf(third, first, second), DayOf(first, second, third)};
    const char mark = *first.end();
    moment.customary = {true, mark != '.', mark == '-'};
  }
  if (moment.day == Moment().day) return std::nullopt;
  SkipAnyOf(text, " ,:@_-");
  if (text.empty()) return moment;
  if (!absl::ConsumePrefix(&text, "t")) absl::ConsumePrefix(&text, "at ");
  moment.time = ParseClock(text);
  return moment.time ? std::optional(moment) : std::nullopt;
}

// "thu nov 5 18:30:05 utc 2009", with the year moved before the time.
std::string WithYearBeforeTime(absl::string_view text) {
  std::vector<absl::string_view> words = absl::StrSplit(text, ' ', absl::SkipEmpty());
  const auto time = std::ranges::find_if(words, [](absl::string_view word) { return absl::StrContains(word, ':'); });
  if (time != words.end() && Digits(words.back(), 4, 4) > 0) std::rotate(time, words.end() - 1, words.end());
  return absl::StrJoin(words, " ");
}

// The ranges are those of the years 1973 to 2099 or so, in which no two kinds of count overlap.
std::optional<Moment> CountedMoment(double count) {
  const auto at = [](absl::CivilSecond second, std::optional<int> zone) {
    Moment moment;
    moment.day.fill(absl::CivilDay(second));
    moment.time = {static_cast<int>(second - absl::CivilSecond(absl::CivilDay(second))), zone};
    return moment;
  };
  if (count >= 26'000 && count < 73'000) {
    Moment moment = at(absl::CivilSecond(1899, 12, 30) + std::llround(count * kSecondsPerDay), std::nullopt);
    if (count == std::floor(count)) moment.time.reset();
    return moment;
  }
  for (const double per_second : {1.0, 1e3, 1e6, 1e9}) {
    const double seconds = count / per_second;
    if (seconds >= 1e8 && seconds < 4.1e9) return at(absl::CivilSecond() + static_cast<int64_t>(seconds), 0);
  }
  return std::nullopt;
}

}  // namespace

std::optional<int64_t> Moment::Seconds(DateOrder order) const {
  if (!day[order]) return std::nullopt;
  return absl::CivilSecond(*day[order]) - absl::CivilSecond() + (time ? time->seconds - time->zone.value_or(0) : 0);
}

std::optional<TimeOfDay> ParseTimeOfDay(absl::string_view text) {
  if (const std::optional<TimeOfDay> time = ParseClock(LowerWithPlainSpaces(text))) return time;
  const std::optional<double> fraction = ParseNumber(text, '.');
  if (!fraction || *fraction < 0 || *fraction >= 1) return std::nullopt;
  return TimeOfDay{.seconds = static_cast<int>(std::lround(*fraction * kSecondsPerDay))};
}

std::optional<Moment> ParseMoment(absl::string_view text) {
  const std::string lower = LowerWithPlainSpaces(text);
  if (std::optional<Moment> moment = ParseWrittenMoment(lower)) return moment;
  // "1.25738E+09" is what a spreadsheet leaves of Unix time, without its hours.
  const std::optional<double> count = absl::StrContains(lower, 'e') ? std::nullopt : ParseNumber(lower, '.');
  return count ? CountedMoment(*count) : ParseWrittenMoment(WithYearBeforeTime(lower));
}

}  // namespace muster
