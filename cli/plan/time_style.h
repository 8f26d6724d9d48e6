// How the times of a dispatch plan are written, and read from flags.
#pragma once

#include <optional>
#include <string>

#include "absl/status/status.h"
#include "cli/flags/command.h"

namespace muster {

enum class TimeStyle {
  // 34200
  kSeconds,
  // 09:30, counting from midnight; "01:00+1d" is on the next day.
  kClock,
  // 2026-03-02 09:30, in UTC.
  kDate,
};

// Adds --times.
void AddTimesFlag(Command& command, std::optional<TimeStyle>& style);

// For when the user has not chosen: dates if `time` can only be Unix time, and otherwise `usual`.
TimeStyle StyleFor(double time, TimeStyle usual = TimeStyle::kSeconds);

// Seconds are shown only if they are not 0, or `with_seconds` asks for them.
std::string FormatTime(double time, TimeStyle style, bool with_seconds = false);

// "90", or where times are not in seconds "1m30s".
std::string FormatSpan(double seconds, TimeStyle style);

// Seconds on the instance's clock; a time of day, which counts from 0; or a date and time, which is Unix time.
absl::Status ParseTimeFlag(const std::string& text, double& time);

// Seconds, or the like of "45m", "1h30" and "0:45".
absl::Status ParseSpanFlag(const std::string& text, double& seconds);

}  // namespace muster
