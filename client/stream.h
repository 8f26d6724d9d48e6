// Internal to the library: it brings in gRPC's headers.
#pragma once

#include <memory>
#include <utility>

#include "absl/status/status.h"
#include "absl/time/clock.h"
#include "absl/time/time.h"
#include "client/connection.h"
#include "grpcpp/completion_queue.h"

namespace muster {

enum class StreamResult { kDone, kEnded, kTimedOut };

// One streaming call, run by the thread that waits on it. Unlike with gRPC's blocking streams, a wait can time out and
// leave the call as it was. `Rpc` is one of gRPC's asynchronous readers of `Response`.
//
// Not thread-safe, except for Cancel().
template <typename Rpc, typename Response>
class Stream {
 public:
  // `prepare` takes a context and a completion queue, and gives the call, not yet started.
  template <typename Prepare>
  Stream(Connection& connection, Prepare prepare)
      : connection_(connection),
        context_(connection.NewContext(absl::InfiniteFuture())),
        rpc_(prepare(context_.get(), &queue_)) {
    rpc_->StartCall(Begin(start_));
  }

  ~Stream() {
    Cancel();
    queue_.Shutdown();
    void* tag = nullptr;
    bool ok = false;
    while (queue_.Next(&tag, &ok)) {
    }
  }

  void Cancel() { context_->TryCancel(); }

  // After kTimedOut, the next Read() goes on waiting for the same message.
  StreamResult Read(Response& response, absl::Time deadline) {
    if (const StreamResult started = Await(start_, deadline); started != StreamResult::kDone) return started;
    if (!std::exchange(reading_, true)) rpc_->Read(&incoming_, Begin(read_));
    const StreamResult result = Await(read_, deadline);
    if (result == StreamResult::kDone) {
      reading_ = false;
      response = std::move(incoming_);
    }
    return result;
  }

  // Only kDone allows another Write().
  template <typename Request>
  StreamResult Write(const Request& request, absl::Time deadline) {
    if (const StreamResult started = Await(start_, deadline); started != StreamResult::kDone) return started;
    rpc_->Write(request, Begin(write_));
    return Await(write_, deadline);
  }

  // Why the call ended, once Read() has given kEnded. A server that just closes or drops the call, as one that is
  // shutting down may, counts as UNAVAILABLE.
  absl::Status Finish() {
    rpc_->Finish(&status_, Begin(finish_));
    Await(finish_, absl::InfiniteFuture());
    const bool dropped = status_.ok() || status_.error_code() == grpc::StatusCode::CANCELLED;
    return connection_.ToStatus(dropped ? grpc::Status(grpc::StatusCode::UNAVAILABLE, "it closed the stream")
                                        : status_);
  }

  // How long ago the call was made, or zero if it never reached a server.
  absl::Duration ConnectedFor() const { return start_.ok ? absl::Now() - opened_ : absl::ZeroDuration(); }

 private:
  struct Operation {
    bool pending = false;
    bool ok = false;
  };

  static void* Begin(Operation& operation) {
    operation = {.pending = true};
    return &operation;
  }

  StreamResult Await(const Operation& operation, absl::Time deadline) {
    while (operation.pending) {
      void* tag = nullptr;
      bool ok = false;
      if (queue_.AsyncNext(&tag, &ok, absl::ToChronoTime(deadline)) != grpc::CompletionQueue::GOT_EVENT) {
        return StreamResult::kTimedOut;
      }
      *static_cast<Operation*>(tag) = {.ok = ok};
    }
    return operation.ok ? StreamResult::kDone : StreamResult::kEnded;
  }

  Connection& connection_;
  const absl::Time opened_ = absl::Now();
  grpc::CompletionQueue queue_;
  const std::unique_ptr<grpc::ClientContext> context_;
  const std::unique_ptr<Rpc> rpc_;
  Operation start_;
  Operation read_;
  Operation write_;
  Operation finish_;
  bool reading_ = false;  // `read_` has been begun, and its message not yet handed over.
  Response incoming_;
  grpc::Status status_;
};

}  // namespace muster
