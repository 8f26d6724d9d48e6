#include "report/progress_bar.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>

#include "absl/strings/str_format.h"
#include "report/text.h"

namespace muster {
namespace {

constexpr size_t kBarCells = 24;
constexpr const char* kEraseLine = "\r\x1b[K";

size_t TerminalColumns(std::FILE* stream) {
  winsize size{};
  return ioctl(fileno(stream), TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

ProgressBar::ProgressBar(std::string_view label, uint64_t total, std::FILE* stream)
    : label_(Printable(label)), total_(total), stream_(stream), on_terminal_(isatty(fileno(stream)) != 0) {}

void ProgressBar::Update(uint64_t done) {
  if (!on_terminal_ || total_ == 0) return;
  const Clock::time_point now = Clock::now();
  if (now < next_draw_) return;
  next_draw_ = now + std::chrono::milliseconds(100);

  const double fraction = std::min(1.0, static_cast<double>(done) / static_cast<double>(total_));
  std::string bar(static_cast<size_t>(fraction * kBarCells), '#');
  bar.resize(kBarCells, '-');
  std::string line = absl::StrFormat("%s [%s] %s/%s", label_, bar, FormatCount(done), FormatCount(total_));
  const double elapsed = std::chrono::duration<double>(now - started_).count();
  if (done > 0 && elapsed >= 1) absl::StrAppendFormat(&line, ", %.0f s left", elapsed / fraction - elapsed);
  // A line that wrapped could not be erased.
  absl::FPrintF(stream_, "%s%s", kEraseLine, line.substr(0, TerminalColumns(stream_) - 1));
  std::fflush(stream_);
  drawn_ = true;
}

void ProgressBar::Clear() {
  if (!drawn_) return;
  std::fputs(kEraseLine, stream_);
  std::fflush(stream_);
  drawn_ = false;
}

}  // namespace muster
