#pragma once

#include <string>

#include "absl/time/time.h"

namespace muster {

struct ClientOptions {
  // HOST:PORT, or any other gRPC target.
  std::string address = "127.0.0.1:7600";
  // The longest that one call may take, its retries included, and that a feed waits for an answer.
  absl::Duration timeout = absl::Seconds(60);
  // How long to keep trying a server that is UNAVAILABLE. At zero, nothing is retried.
  absl::Duration retry_for = absl::Seconds(30);
  // The pause before a retry starts at the first and doubles up to the second. Each is cut by up to half at random, so
  // that the clients of a restarted server do not all return at once.
  absl::Duration first_backoff = absl::Milliseconds(50);
  absl::Duration longest_backoff = absl::Seconds(2);
};

}  // namespace muster
