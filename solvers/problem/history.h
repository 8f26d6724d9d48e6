// What is over: ended tasks and finished stays. Only the totals are kept once a reader has taken the lists.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "solvers/problem/allocation.h"

namespace muster {

enum class Ending { kCompleted, kExpired, kLate };

struct Outcome {
  std::string task;
  Ending ending = Ending::kCompleted;
  Seconds time = 0;
  Seconds release = 0;
  std::optional<Seconds> first_arrival;
  std::vector<std::string> agents;

  bool operator==(const Outcome&) const = default;
};

struct LateTask {
  std::string id;
  Seconds deadline = 0;
  Seconds seen_at = 0;
};

struct History {
  std::vector<Outcome> outcomes;
  std::vector<Assignment> stays;
  uint64_t completed = 0;
  uint64_t expired = 0;
  // The part of the objective that the past has fixed: priority earned, or growth suffered.
  double banked = 0;
  // The latest tasks that came with their deadline already past, so that an explanation can say why they are gone.
  std::deque<LateTask> late_tasks;
};

}  // namespace muster
