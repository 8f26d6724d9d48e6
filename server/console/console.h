// The console: a page that is compiled into the program, and the read-only routes that feed it.
//
// The routes are callers of the gRPC service like any other, with the browser's own `authorization` header. So tokens,
// limits and whatever else the service does apply to them, and none of it is repeated here.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace grpc {
class Channel;
}  // namespace grpc

namespace httplib {
class Server;
}  // namespace httplib

namespace muster {

// Each holds an HTTP thread while it lasts. One more is refused, so that other routes keep theirs.
inline constexpr size_t kMaxConsoleWatches = 32;
inline constexpr size_t kMaxConsoleCalls = 16;

// Returns what disconnects the routes from `channel`, which has to be called before that channel's server shuts down.
std::function<void()> AddConsoleRoutes(httplib::Server& server, const std::shared_ptr<grpc::Channel>& channel);

}  // namespace muster
