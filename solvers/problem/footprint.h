// How large a problem is, in the terms in which it is limited.
#pragma once

#include <cstdint>
#include <limits>

#include "absl/status/status.h"
#include "solvers/problem/specs.h"

namespace muster {

struct Footprint {
  int64_t listed_pairs = 0;
  int64_t derived_tasks = 0;
  int64_t derived_pairs = 0;  // The most that those tasks could have, with agents enough.
  int64_t value_entries = 0;

  // Of one task, which has `listed` candidates unless it derives them.
  static Footprint Of(const TaskSpec& task, size_t listed);

  // Takes a part out of a total, and puts another in.
  void Replace(const Footprint& before, const Footprint& after);
};

struct ProblemLimits {
  static constexpr size_t kNone = std::numeric_limits<int64_t>::max();

  size_t agents = kNone;
  size_t tasks = kNone;
  size_t candidate_pairs = kNone;
  size_t value_entries = kNone;
  size_t clock_step = kNone;
  size_t travel_entries = kNone;
};

struct ProblemSize {
  size_t agents = 0;
  size_t tasks = 0;
  Footprint footprint;
};

// RESOURCE_EXHAUSTED, in the one form that all limits use. `limit` is the name of its flag, without the dashes.
absl::Status LimitPassed(absl::string_view what, size_t amount, absl::string_view limit, size_t most);

// Only growth is refused, so that a problem that is over a lowered limit can still shrink.
absl::Status CheckGrowth(const ProblemSize& before, const ProblemSize& after, const ProblemLimits& limits);

}  // namespace muster
