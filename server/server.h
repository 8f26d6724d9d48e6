#pragma once

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "server/access/tls.h"
#include "server/access/tokens.h"
#include "server/cluster/options.h"
#include "server/live/limits.h"

namespace muster {

struct ServerOptions {
  // HOST:PORT. Port 0 picks a free one.
  std::string listen = "127.0.0.1:7600";
  // Likewise, for metrics and health. Empty: none.
  std::string http = "127.0.0.1:7601";
  // For the solvers. 0: one for each core.
  size_t threads = 0;
  // Where instances are kept. Empty: in the cluster's store, or else only in memory.
  std::string data_dir;
  ClusterOptions cluster;
  TlsKeys tls;
  Tokens tokens;
  // Lets it listen beyond loopback without both TLS and tokens.
  bool allow_insecure = false;
  Limits limits;
};

// The whole service. It serves from Start until it is destroyed, when calls under way end with UNAVAILABLE.
class Server {
 public:
  static absl::StatusOr<std::unique_ptr<Server>> Start(const ServerOptions& options);
  virtual ~Server() = default;

  // With the ports that were picked.
  virtual std::string grpc_address() const = 0;
  virtual std::string http_address() const = 0;
};

}  // namespace muster
