#pragma once

#include <functional>
#include <memory>
#include <string>
#include <thread>

#include "absl/status/statusor.h"
#include "server/access/address.h"
#include "server/access/tls.h"
#include "server/access/tokens.h"

namespace grpc {
class Channel;
}  // namespace grpc

namespace httplib {
class Server;
}  // namespace httplib

namespace muster {

// Serves /metrics, /healthz, /readyz and the console until it is destroyed.
class HttpServer {
 public:
  struct Sources {
    // Both are called on the server's own threads.
    std::function<std::string(const Grant&)> metrics;
    std::function<absl::Status()> readiness;
    // To this process's own gRPC server.
    std::shared_ptr<grpc::Channel> service;
  };

  // The health routes need no token. `tokens` must outlive the server.
  static absl::StatusOr<std::unique_ptr<HttpServer>> Start(Address address, const TlsKeys& tls, const Tokens& tokens,
                                                           const Sources& sources);
  ~HttpServer();

  // Has to come before the gRPC server's shutdown. The console's data routes then answer 503; the others go on.
  void DisconnectConsole() { disconnect_console_(); }

  // With the port that was picked, if it was 0.
  const Address& address() const { return address_; }

 private:
  HttpServer(std::unique_ptr<httplib::Server> server, Address address, std::function<void()> disconnect_console);

  std::unique_ptr<httplib::Server> server_;
  Address address_;
  std::function<void()> disconnect_console_;
  std::jthread thread_;
};

}  // namespace muster
