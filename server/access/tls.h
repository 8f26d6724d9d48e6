#pragma once

#include <string>

#include "absl/status/status.h"

struct ssl_ctx_st;

namespace muster {

// The contents of PEM files. Without a certificate there is no TLS.
struct TlsKeys {
  std::string certificate;  // The server's own first, then any intermediate ones.
  std::string key;
  std::string client_authority;  // If set, callers need a certificate that it has signed.

  bool enabled() const { return !certificate.empty(); }

  // Says which part is missing or wrong.
  absl::Status Check() const;
  // Sets up an OpenSSL server context.
  absl::Status Configure(ssl_ctx_st& context) const;
};

}  // namespace muster
