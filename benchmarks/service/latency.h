#pragma once

#include <functional>
#include <string>

#include "absl/status/statusor.h"
#include "client/client.h"
#include "solvers/problem/specs.h"

namespace muster {

// Returns once the first allocation is there.
absl::Status CreateFrom(const Client& client, const std::string& name, const ProblemSpec& problem);

struct Latency {
  double empty_call_microseconds = 0;  // The median, which is the unit of the other two.
  double median = 0;
  double percentile_99 = 0;
};

// From an ApplyChanges call on the instance "city" until a subscriber has its repair. Empty calls and changes take
// turns, each followed by a short rest, as a dispatch system's are. `revision` is the instance's, and is kept so.
absl::StatusOr<Latency> MeasureLatency(const std::string& address, int count,
                                       const std::function<std::string()>& next_request, uint64_t& revision);

}  // namespace muster
