// Internal to the library: it brings in gRPC's headers.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <string>

#include "absl/status/status.h"
#include "absl/time/time.h"
#include "client/options.h"
#include "grpcpp/channel.h"
#include "muster/v1/service.grpc.pb.h"

namespace muster {

using Stub = v1::AllocationService::Stub;

// The channel to a server, and what every call on it carries. Thread-safe.
class Connection {
 public:
  explicit Connection(ClientOptions options);

  const ClientOptions& options() const { return options_; }
  const std::shared_ptr<grpc::Channel>& channel() const { return channel_; }
  Stub& stub() { return stub_; }

  // Every call's context is made here.
  std::unique_ptr<grpc::ClientContext> NewContext(absl::Time deadline) const;

  // One that no other client will use.
  std::string NewRequestId();

  // Names the server where it is the likely cause.
  absl::Status ToStatus(const grpc::Status& status) const;

 private:
  const ClientOptions options_;
  const std::shared_ptr<grpc::Channel> channel_;
  Stub stub_;
  const std::string request_id_prefix_;
  std::atomic<uint64_t> request_ids_ = 0;
};

}  // namespace muster
