// What every RPC does at its start and at its end.
#pragma once

#include <functional>
#include <optional>
#include <utility>

#include "absl/status/status.h"
#include "grpcpp/server_context.h"
#include "server/codec/read_changes.h"
#include "server/live/directory.h"
#include "server/monitor/metrics.h"

namespace muster {

// One call of a method.
struct Rpc {
  const char* method;
  grpc::CallbackServerContext* context;
  Metrics* metrics;

  // Counts and logs the call, and gives the status to finish it with.
  grpc::Status End(const absl::Status& status) const;
};

// Reads a request that changes an instance, and queues it there. `done` is called once, perhaps before this returns.
template <typename Request>
void SubmitChange(Directory& directory, const Request& request, const std::function<void(Answer)>& done) {
  const absl::StatusOr<std::shared_ptr<Instance>> instance = directory.Find(request.instance());
  if (!instance.ok()) return done(instance.status());
  absl::StatusOr<Batch> batch = ReadBatch(request, (*instance)->dialect());
  if (!batch.ok()) return done(batch.status());
  Write write{.key = KeyOf(request.request_id(), batch->changes[0].index(), request), .done = done};
  if (request.has_expected_revision()) write.expected_revision = request.expected_revision();
  (*instance)->Change(*std::move(batch), std::move(write));
}

}  // namespace muster
