#include "server/monitor/http_server.h"

#include <httplib.h>

#include <utility>

#include "absl/strings/str_cat.h"
#include "server/console/console.h"

namespace muster {
namespace {

// Those that the console's calls and watches can never hold.
constexpr size_t kSpareHttpThreads = 8;

// A route for callers with a token.
httplib::Server::Handler Guarded(const Tokens& tokens, std::function<void(const Grant&, httplib::Response&)> serve) {
  return [&tokens, serve = std::move(serve)](const httplib::Request& request, httplib::Response& response) {
    const absl::StatusOr<const Grant*> grant = tokens.Authenticate(request.get_header_value("Authorization"));
    if (grant.ok()) return serve(**grant, response);
    response.status = 401;
    response.set_header("WWW-Authenticate", "Bearer");
    response.set_content(absl::StrCat(grant.status().message(), "\n"), "text/plain");
  };
}

}  // namespace

absl::StatusOr<std::unique_ptr<HttpServer>> HttpServer::Start(Address address, const TlsKeys& tls, const Tokens& tokens,
                                                              const Sources& sources) {
  const auto configure = [&tls](SSL_CTX& context) { return tls.Configure(context).ok(); };
  std::unique_ptr<httplib::Server> server =
      tls.enabled() ? std::make_unique<httplib::SSLServer>(configure) : std::make_unique<httplib::Server>();
  server->new_task_queue = [] {
    return new httplib::ThreadPool(kSpareHttpThreads + kMaxConsoleWatches + kMaxConsoleCalls);
  };
  // An idle connection would hold a thread, and delay the shutdown.
  server->set_keep_alive_max_count(1);
  server->set_keep_alive_timeout(1);
  // So would a caller that has stopped reading.
  server->set_write_timeout(1);
  server->set_tcp_nodelay(true);
  server->set_payload_max_length(0);
  // The default is SO_REUSEPORT, with which a second server would silently share the port.
  const auto listener = std::make_shared<socket_t>();
  server->set_socket_options([listener](socket_t socket) {
    *listener = socket;
    const int yes = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof(yes));
  });
  server->Get("/metrics", Guarded(tokens, [sources](const Grant& grant, httplib::Response& response) {
                response.set_content(sources.metrics(grant), "text/plain; version=0.0.4; charset=utf-8");
              }));
  server->Get("/healthz", [](const httplib::Request& /*request*/, httplib::Response& response) {
    response.set_content("ok\n", "text/plain");
  });
  server->Get("/readyz", [sources](const httplib::Request& /*request*/, httplib::Response& response) {
    const absl::Status status = sources.readiness();
    response.status = status.ok() ? 200 : 503;
    response.set_content(status.ok() ? "ok\n" : absl::StrCat(status.message(), "\n"), "text/plain");
  });
  std::function<void()> disconnect_console = AddConsoleRoutes(*server, sources.service);

  const std::string asked_for = address.ToString();
  if (address.port == 0) {
    address.port = server->bind_to_any_port(address.host);
  } else if (!server->bind_to_port(address.host, address.port)) {
    address.port = -1;
  }
  if (address.port < 0) return CannotListen("HTTP", asked_for);
  listen(*listener, SOMAXCONN);  // The library's backlog of 5 is less than one browser opens at once.
  return std::unique_ptr<HttpServer>(
      new HttpServer(std::move(server), std::move(address), std::move(disconnect_console)));
}

HttpServer::HttpServer(std::unique_ptr<httplib::Server> server, Address address,
                       std::function<void()> disconnect_console)
    : server_(std::move(server)),
      address_(std::move(address)),
      disconnect_console_(std::move(disconnect_console)),
      thread_([this] { server_->listen_after_bind(); }) {
  while (!server_->is_running()) std::this_thread::yield();  // Before then, stop() would do nothing.
}

HttpServer::~HttpServer() { server_->stop(); }

}  // namespace muster
