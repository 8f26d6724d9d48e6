#include "server/rpc.h"

#include <chrono>

#include "server/live/log.h"

namespace muster {

grpc::Status Rpc::End(const absl::Status& status) const {
  // gRPC cancels a call whose deadline has passed. The caller's own timer may be slightly ahead of ours.
  const bool timed_out = absl::IsCancelled(status) &&
                         context->deadline() <= std::chrono::system_clock::now() + std::chrono::milliseconds(5);
  const absl::StatusCode code = timed_out ? absl::StatusCode::kDeadlineExceeded : status.code();
  metrics->CountRpc(method, code);
  if (IsLogged(LogLevel::kDebug)) {
    Log(LogLevel::kDebug, "rpc",
        {{"method", method}, {"code", absl::StatusCodeToString(code)}, {"message", status.message()}});
  }
  return {static_cast<grpc::StatusCode>(code), std::string(status.message())};
}

}  // namespace muster
