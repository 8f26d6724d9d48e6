#pragma once

#include <string>

#include "absl/time/time.h"

namespace muster {

// The three texts are the contents of PEM files. Setting any field turns TLS on.
struct ClientTls {
  bool enabled = false;
  // Whom the server's certificate must come from. Default: the system's authorities.
  std::string authority;
  // For mutual TLS.
  std::string certificate;
  std::string key;
  // The name that the server's certificate must have. Default: the host of the address.
  std::string server_name;

  bool IsOn() const { return enabled || !(authority + certificate + key + server_name).empty(); }
};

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
  // Sent with every call as a bearer token. Without TLS it travels in the clear.
  std::string token;
  ClientTls tls;
};

}  // namespace muster
