#include "client/backoff.h"

#include <algorithm>

#include "absl/random/random.h"
#include "absl/time/clock.h"

namespace muster {

std::optional<absl::Time> Backoff::NextAttempt(absl::Duration limit) {
  const absl::Time now = absl::Now();
  pause_ = std::min(failing_since_ ? 2 * pause_ : first_, longest_);
  if (!failing_since_) failing_since_ = now;
  const absl::Time last_attempt = *failing_since_ + limit;
  if (now >= last_attempt) return std::nullopt;
  return std::min(now + pause_ * absl::Uniform(absl::BitGen(), 0.5, 1.0), last_attempt);
}

}  // namespace muster
