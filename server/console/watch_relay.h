#pragma once

#include <chrono>
#include <memory>
#include <string>

#include "grpcpp/client_context.h"
#include "grpcpp/completion_queue.h"
#include "muster/v1/service.grpc.pb.h"

namespace muster {

// One WatchAllocation call, read as lines of JSON. It reads only when asked, so a slow browser is a slow subscriber,
// which the service knows how to treat. Destroying it cancels the call. Not thread-safe.
class WatchRelay {
 public:
  WatchRelay() = default;
  WatchRelay(const WatchRelay&) = delete;
  WatchRelay& operator=(const WatchRelay&) = delete;
  ~WatchRelay();

  // To be filled in before Start.
  grpc::ClientContext& context() { return context_; }
  void Start(v1::AllocationService::Stub& stub, const v1::WatchAllocationRequest& request);

  // The next update; or an empty line if none comes within `patience`; or the error that ended the call.
  std::string NextLine(std::chrono::milliseconds patience);

  bool ended() const { return step_ == Step::kEnded; }
  // Once it has ended.
  const grpc::Status& status() const { return status_; }

 private:
  // The one operation that is under way, if any.
  enum class Step { kNone, kStarting, kReading, kFinishing, kEnded };

  grpc::ClientContext context_;
  grpc::CompletionQueue queue_;
  std::unique_ptr<grpc::ClientAsyncReader<v1::WatchAllocationResponse>> reader_;
  Step step_ = Step::kEnded;
  v1::WatchAllocationResponse update_;
  grpc::Status status_;
};

}  // namespace muster
