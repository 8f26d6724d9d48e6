#pragma once

#include <optional>

#include "absl/time/time.h"
#include "client/options.h"

namespace muster {

// Spaces out the attempts that follow a failure. Not thread-safe.
class Backoff {
 public:
  explicit Backoff(const ClientOptions& options) : first_(options.first_backoff), longest_(options.longest_backoff) {}

  // Notes a failure. Gives the time of the next attempt, or nothing once the failures have gone on for `limit`.
  std::optional<absl::Time> NextAttempt(absl::Duration limit);

  // Notes a success.
  void Reset() { failing_since_.reset(); }

 private:
  absl::Duration first_;
  absl::Duration longest_;
  absl::Duration pause_;
  std::optional<absl::Time> failing_since_;
};

}  // namespace muster
