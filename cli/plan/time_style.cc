#include "cli/plan/time_style.h"

#include <cmath>
#include <cstdint>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/time/civil_time.h"
#include "cli/records/calendar.h"
#include "cli/records/durations.h"
#include "report/text.h"

namespace muster {

void AddTimesFlag(Command& command, std::optional<TimeStyle>& style) {
  const auto parse = [&style](const std::string& text) {
    if (text != "seconds" && text != "clock" && text != "date") {
      return absl::InvalidArgumentError(absl::StrCat("\"", text, "\" is not one of seconds, clock, date"));
    }
    style = text == "seconds" ? TimeStyle::kSeconds : text == "clock" ? TimeStyle::kClock : TimeStyle::kDate;
    return absl::OkStatus();
  };
  command.AddParsed("--times", "Dispatch model: write 34200, 09:30 or 2026-03-02 09:30", "", false, parse)
      .ValueName("seconds|clock|date")
      .Env("MUSTER_TIMES");
}

TimeStyle StyleFor(double time, TimeStyle usual) {
  constexpr double kYear2001 = 1e9;
  return time >= kYear2001 ? TimeStyle::kDate : usual;
}

std::string FormatTime(double time, TimeStyle style, bool with_seconds) {
  if (style == TimeStyle::kSeconds) return FormatNumber(time);
  const absl::CivilSecond moment = absl::CivilSecond() + static_cast<int64_t>(time);
  std::string clock = absl::StrFormat("%02d:%02d", moment.hour(), moment.minute());
  if (with_seconds || moment.second() != 0) absl::StrAppendFormat(&clock, ":%02d", moment.second());
  const absl::CivilDay day(moment);
  if (style == TimeStyle::kDate) return absl::StrCat(absl::FormatCivilTime(day), " ", clock);
  return day == absl::CivilDay() ? clock : absl::StrCat(clock, "+", day - absl::CivilDay(), "d");
}

std::string FormatSpan(double seconds, TimeStyle style) {
  if (style == TimeStyle::kSeconds) return FormatNumber(seconds);
  const int64_t whole = std::llround(seconds);
  std::string text;
  if (whole >= 3600) absl::StrAppend(&text, whole / 3600, "h");
  if (whole / 60 % 60 != 0) absl::StrAppend(&text, whole / 60 % 60, "m");
  if (whole % 60 != 0 || whole == 0) absl::StrAppend(&text, whole % 60, "s");
  return text;
}

absl::Status ParseTimeFlag(const std::string& text, double& time) {
  if (ParseFlag(text, time).ok()) return absl::OkStatus();
  if (const std::optional<TimeOfDay> clock = ParseTimeOfDay(text);
      clock && !clock->zone && text.find_first_of(":hHmM") != std::string::npos) {
    time = clock->seconds;
    return absl::OkStatus();
  }
  const std::optional<Moment> moment = ParseMoment(text);
  const std::optional<int64_t> seconds = moment ? moment->Seconds(kDayFirst) : std::nullopt;
  if (!moment || !seconds || !moment->time || seconds != moment->Seconds(kMonthFirst)) {
    return absl::InvalidArgumentError(
        absl::StrCat("\"", text, "\" is not a finite number of seconds, or a time such as 09:30 or 2026-03-02T09:30Z"));
  }
  time = static_cast<double>(*seconds);
  return absl::OkStatus();
}

absl::Status ParseSpanFlag(const std::string& text, double& seconds) {
  if (ParseFlag(text, seconds).ok()) return absl::OkStatus();
  const std::optional<double> span = ParseDuration(text, 1);
  if (!span) {
    return absl::InvalidArgumentError(
        absl::StrCat("\"", text, "\" is not a finite number of seconds, or a duration such as 45m or 1h30"));
  }
  seconds = *span;
  return absl::OkStatus();
}

}  // namespace muster
