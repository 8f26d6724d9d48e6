#pragma once

#include <algorithm>
#include <string>

#include "solvers/problem/specs.h"

namespace muster {

// What a completed task leaves to those that are `after` it.
struct CompletedWork {
  std::string task;
  Seconds first_start = 0;
  Seconds last_end = 0;

  // Takes the task out of the successor's `after`, and narrows `bounds` by the lags. Says whether it was there.
  bool Release(TaskSpec& successor, Window& bounds) const {
    return std::erase_if(successor.after, [&](const Precedence& precedence) {
             if (precedence.task != task) return false;
             bounds.earliest =
                 std::max(bounds.earliest, precedence.min_lag ? first_start + *precedence.min_lag : last_end);
             if (precedence.max_lag) bounds.latest = std::min(bounds.latest, first_start + *precedence.max_lag);
             return true;
           }) > 0;
  }

  // The same for a task that has not been released, and so has only its windows to keep the bounds in.
  bool Release(TaskSpec& successor) const {
    Window bounds;
    if (!Release(successor, bounds)) return false;
    if (bounds.earliest <= successor.release && bounds.latest == kNoDeadline) return true;
    if (successor.windows.empty()) successor.windows.emplace_back();
    for (Window& window : successor.windows)
      window = {std::max(window.earliest, std::min(bounds.earliest, kLatestTime)),
                std::min(window.latest, bounds.latest)};
    std::erase_if(successor.windows, [](const Window& window) { return window.earliest > window.latest; });
    if (successor.windows.empty()) successor.windows.push_back({0, 0});  // It expires when it is released.
    return true;
  }
};

}  // namespace muster
