// What every RPC does at its start and at its end.
//
// Methods take their messages as bytes, so that a caller is known and a request within the limits before it is parsed.
#pragma once

#include <functional>
#include <optional>
#include <utility>

#include "absl/status/status.h"
#include "grpcpp/server_context.h"
#include "grpcpp/support/byte_buffer.h"
#include "server/access/tokens.h"
#include "server/cluster/cluster.h"
#include "server/codec/read_changes.h"
#include "server/live/directory.h"
#include "server/live/quota.h"
#include "server/monitor/metrics.h"
#include "solvers/base/status.h"

namespace muster {

// What all calls share. It outlives them.
struct Front {
  Directory& directory;
  Metrics& metrics;
  const Tokens& tokens;
  const Limits& limits;
  Cluster* cluster = nullptr;  // Null for a server on its own.
  Quota subscribers{"open streams and waiting reads", "max-subscribers", limits.subscribers};
  Quota previews{"previews under way", "max-previews", limits.previews};
  Quota queued_bytes{"bytes of requests under way", "max-queued-bytes", limits.queued_bytes};
};

// One call of a method.
class Rpc {
 public:
  Rpc(const char* method, grpc::CallbackServerContext* context, Front& front);

  const char* method() const { return method_; }
  Front& front() const { return *front_; }
  grpc::CallbackServerContext& context() const { return *context_; }
  // An error for a caller that is not known.
  const absl::StatusOr<const Grant*>& grant() const { return grant_; }

  // Parses a request, if the caller may make it. The ticket stands for the request's memory.
  template <typename Request>
  absl::StatusOr<Ticket> Admit(const grpc::ByteBuffer& bytes, Access access, Request& request) const {
    MUSTER_ASSIGN_OR_RETURN(Ticket ticket, Parse(bytes, request));
    if constexpr (requires { request.instance(); })
      MUSTER_RETURN_IF_ERROR((*grant_)->Check(access, request.instance()));
    if constexpr (requires { request.request_id(); }) MUSTER_RETURN_IF_ERROR(CheckRequestId(request.request_id()));
    return ticket;
  }

  // Counts and logs the call, and gives the status to finish it with.
  grpc::Status End(const absl::Status& status) const;

 private:
  absl::StatusOr<Ticket> Parse(const grpc::ByteBuffer& bytes, google::protobuf::Message& request) const;
  absl::Status CheckRequestId(const std::string& id) const;

  const char* method_;
  grpc::CallbackServerContext* context_;
  Front* front_;
  absl::StatusOr<const Grant*> grant_;
};

// Fails for a message beyond Protobuf's 2 GiB.
absl::Status Serialize(const google::protobuf::Message& message, grpc::ByteBuffer& bytes);

using FoundInstance = absl::StatusOr<std::shared_ptr<Instance>>;

// For a route that does not lead to a peer.
FoundInstance InstanceAt(const absl::StatusOr<Destination>& route, const std::string& name);

// In a cluster: calls `serve` if a unary call is this replica's. If not, it calls `finish` with the owner's answer in
// `response`, or with an error.
void RouteUnary(const Rpc& rpc, const std::string& name, Cluster::Purpose purpose, const grpc::ByteBuffer& request,
                grpc::ByteBuffer& response, std::function<void(const Destination&)> serve, Instance::Done finish);

// Reads a request that changes an instance, and queues it there. `write.done` is called once, perhaps before this
// returns.
template <typename Request>
void SubmitChange(const FoundInstance& instance, const Request& request, Write write) {
  if (!instance.ok()) return write.done(instance.status());
  absl::StatusOr<Batch> batch = ReadBatch(request, (*instance)->dialect());
  if (!batch.ok()) return write.done(batch.status());
  write.key = KeyOf(request.request_id(), batch->changes[0].index(), request);
  if (request.has_expected_revision()) write.expected_revision = request.expected_revision();
  (*instance)->Change(*std::move(batch), std::move(write));
}

}  // namespace muster
