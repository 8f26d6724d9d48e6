// The server's log: one JSON object a line, on standard error. Thread-safe.
#pragma once

#include <initializer_list>
#include <string>
#include <utility>

#include "absl/strings/string_view.h"

namespace muster {

enum class LogLevel { kDebug, kInfo, kWarning, kError };

// Default: kWarning.
void SetLogLevel(LogLevel level);
bool IsLogged(LogLevel level);

// The values are written as JSON strings, so a caller's text cannot break a line or reach a terminal raw.
void Log(LogLevel level, absl::string_view event,
         std::initializer_list<std::pair<absl::string_view, absl::string_view>> fields = {});

}  // namespace muster
