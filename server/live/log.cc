#include "server/live/log.h"

#include <array>
#include <atomic>
#include <cstdio>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/time/clock.h"

namespace muster {
namespace {

std::atomic<LogLevel> least_logged = LogLevel::kWarning;

void AppendJsonString(std::string& line, absl::string_view text) {
  line += '"';
  for (size_t i = 0; i < text.size(); ++i) {
    const auto byte = static_cast<unsigned char>(text[i]);
    // U+0080 to U+009F are control characters too.
    const bool is_c1 = byte == 0xc2 && i + 1 < text.size() && (text[i + 1] & 0xe0) == 0x80;
    if (is_c1 || byte < 0x20 || byte == 0x7f) {
      absl::StrAppendFormat(&line, "\\u%04x", is_c1 ? static_cast<unsigned char>(text[++i]) : byte);
      continue;
    }
    if (byte == '"' || byte == '\\') line += '\\';
    line += text[i];
  }
  line += '"';
}

}  // namespace

void SetLogLevel(LogLevel level) { least_logged = level; }

bool IsLogged(LogLevel level) { return level >= least_logged.load(std::memory_order_relaxed); }

void Log(LogLevel level, absl::string_view event,
         std::initializer_list<std::pair<absl::string_view, absl::string_view>> fields) {
  if (!IsLogged(level)) return;
  constexpr std::array kNames = {"debug", "info", "warning", "error"};
  std::string line = absl::StrFormat(R"({"time":"%s","level":"%s","event":)",
                                     absl::FormatTime("%Y-%m-%dT%H:%M:%E3SZ", absl::Now(), absl::UTCTimeZone()),
                                     kNames[static_cast<size_t>(level)]);
  AppendJsonString(line, event);
  for (const auto& [key, value] : fields) {
    absl::StrAppend(&line, ",\"", key, "\":");
    AppendJsonString(line, value);
  }
  line += "}\n";
  std::fwrite(line.data(), 1, line.size(), stderr);  // One call, so that lines of different threads do not mix.
}

}  // namespace muster
