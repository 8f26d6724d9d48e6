#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "client/client.h"
#include "client/connection.h"
#include "google/protobuf/empty.pb.h"
#include "google/protobuf/wrappers.pb.h"
#include "grpcpp/impl/client_unary_call.h"
#include "grpcpp/impl/rpc_method.h"

namespace muster {

absl::Status Client::CheckHealth() const {
  // gRPC ships no header for grpc.health.v1. These two have the wire forms of its request and its response.
  const google::protobuf::Empty request;
  google::protobuf::Int32Value response;
  constexpr int kServing = 1;
  const grpc::internal::RpcMethod method("/grpc.health.v1.Health/Check", grpc::internal::RpcMethod::NORMAL_RPC);
  const auto context = connection_->NewContext(absl::Now() + connection_->options().timeout);
  absl::Status status = connection_->ToStatus(
      grpc::internal::BlockingUnaryCall(connection_->channel().get(), method, context.get(), request, &response));
  if (!status.ok() || response.value() == kServing) return status;
  return absl::UnavailableError(absl::StrCat("server ", connection_->options().address, " is not serving"));
}

}  // namespace muster
