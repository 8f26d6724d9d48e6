#include "server/rpc.h"

#include <chrono>
#include <limits>

#include "absl/strings/str_cat.h"
#include "server/access/message_check.h"
#include "server/live/log.h"
#include "server/live/names.h"

namespace muster {
namespace {

absl::string_view AuthorizationOf(const grpc::CallbackServerContext& context) {
  const auto header = context.client_metadata().find("authorization");
  return header == context.client_metadata().end() ? ""
                                                   : absl::string_view(header->second.data(), header->second.size());
}

}  // namespace

Rpc::Rpc(const char* method, grpc::CallbackServerContext* context, Front& front)
    : method_(method),
      context_(context),
      front_(&front),
      grant_(front.tokens.Authenticate(front.tokens.empty() ? "" : AuthorizationOf(*context))) {}

absl::StatusOr<Ticket> Rpc::Parse(const grpc::ByteBuffer& bytes, google::protobuf::Message& request) const {
  MUSTER_RETURN_IF_ERROR(grant_.status());
  const Limits& limits = front_->limits;
  const size_t size = bytes.Length();
  if (size > limits.message_bytes)
    return LimitPassed("bytes of the request", size, "max-message-bytes", limits.message_bytes);
  MUSTER_ASSIGN_OR_RETURN(Ticket ticket, front_->queued_bytes.Take(size));
  grpc::Slice slice;
  if (!bytes.TrySingleSlice(&slice).ok() && !bytes.DumpToSingleSlice(&slice).ok()) {
    return absl::InvalidArgumentError("the request is missing");
  }
  const absl::string_view view(reinterpret_cast<const char*>(slice.begin()), slice.size());
  MUSTER_RETURN_IF_ERROR(CheckMessage(view, *request.GetDescriptor(), limits));
  if (request.ParseFromArray(view.data(), static_cast<int>(view.size()))) return ticket;
  return absl::InvalidArgumentError(
      absl::StrCat("the request is no valid ", request.GetTypeName(), "; is all its text UTF-8?"));
}

absl::Status Rpc::CheckRequestId(const std::string& id) const {
  const size_t most = front_->limits.id_bytes;
  return id.size() > most ? LimitPassed("request_id, in bytes", id.size(), "max-id-bytes", most) : absl::OkStatus();
}

grpc::Status Rpc::End(const absl::Status& status) const {
  // gRPC cancels a call whose deadline has passed. The caller's own timer may be slightly ahead of ours.
  const bool timed_out = absl::IsCancelled(status) &&
                         context_->deadline() <= std::chrono::system_clock::now() + std::chrono::milliseconds(5);
  const absl::StatusCode code = timed_out ? absl::StatusCode::kDeadlineExceeded : status.code();
  front_->metrics.CountRpc(method_, code);
  if (IsLogged(LogLevel::kDebug)) {
    Log(LogLevel::kDebug, "rpc",
        {{"method", method_}, {"code", absl::StatusCodeToString(code)}, {"message", status.message()}});
  }
  return {static_cast<grpc::StatusCode>(code), std::string(status.message())};
}

FoundInstance InstanceAt(const absl::StatusOr<Destination>& route, const std::string& name) {
  MUSTER_RETURN_IF_ERROR(route.status());
  if (route->instance == nullptr) return NoSuchInstance(name);
  return route->instance;
}

void RouteUnary(const Rpc& rpc, const std::string& name, Cluster::Purpose purpose, const grpc::ByteBuffer& request,
                grpc::ByteBuffer& response, std::function<void(const Destination&)> serve, Instance::Done finish) {
  // gRPC keeps a unary call's request until the call is over.
  rpc.front().cluster->Find(name, purpose, rpc.context(),
                            [rpc, name, &request, &response, serve = std::move(serve),
                             finish = std::move(finish)](const absl::StatusOr<Destination>& route) {
                              if (!route.ok()) return finish(route.status());
                              if (route->peer == nullptr) return serve(*route);
                              rpc.front().cluster->Forward(route->peer, name, rpc.method(), rpc.context(), request,
                                                           response, finish);
                            });
}

absl::Status Serialize(const google::protobuf::Message& message, grpc::ByteBuffer& bytes) {
  const size_t size = message.ByteSizeLong();
  if (size > std::numeric_limits<int>::max()) return absl::ResourceExhaustedError("the answer would be over 2 GiB");
  const grpc::Slice slice(size);
  message.SerializeWithCachedSizesToArray(const_cast<uint8_t*>(slice.begin()));
  grpc::ByteBuffer(&slice, 1).Swap(&bytes);
  return absl::OkStatus();
}

}  // namespace muster
