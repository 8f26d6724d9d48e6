#pragma once

#include <chrono>
#include <cstdint>
#include <cstdio>
#include <string>
#include <string_view>

namespace muster {

// One line that shows how far some long work has come, and is erased at the end. It draws only on a terminal, and at
// most ten times a second, so it may be updated for every item. Not thread-safe.
class ProgressBar {
 public:
  ProgressBar(std::string_view label, uint64_t total, std::FILE* stream = stderr);
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { Clear(); }

  void Update(uint64_t done);

  // Erases the line, so that something else can be printed. A later update draws it again.
  void Clear();

 private:
  using Clock = std::chrono::steady_clock;

  std::string label_;
  uint64_t total_;
  std::FILE* stream_;
  bool on_terminal_;
  bool drawn_ = false;
  Clock::time_point started_ = Clock::now();
  Clock::time_point next_draw_ = started_;
};

}  // namespace muster
