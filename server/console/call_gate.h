#pragma once

#include <memory>
#include <set>

#include "absl/base/thread_annotations.h"
#include "absl/synchronization/mutex.h"
#include "grpcpp/client_context.h"

namespace muster {

// Keeps calls from starting on an in-process channel once its server shuts down, which crashes gRPC. Thread-safe.
class CallGate {
 public:
  // The call may start while the pass is held. Null once the gate is closed. `context` outlives the pass.
  std::shared_ptr<void> Enter(grpc::ClientContext& context) {
    const absl::MutexLock lock(&mutex_);
    if (closed_) return nullptr;
    inside_.insert(&context);
    return {&context, [this](grpc::ClientContext* leaving) { Leave(leaving); }};
  }

  // Cancels the calls that hold a pass, and waits until none does.
  void Close() {
    const absl::MutexLock lock(&mutex_);
    closed_ = true;
    for (grpc::ClientContext* context : inside_) context->TryCancel();
    while (!inside_.empty()) left_.Wait(&mutex_);
  }

 private:
  void Leave(grpc::ClientContext* context) {
    const absl::MutexLock lock(&mutex_);
    inside_.erase(context);
    left_.SignalAll();
  }

  absl::Mutex mutex_;
  absl::CondVar left_;
  bool closed_ ABSL_GUARDED_BY(mutex_) = false;
  std::set<grpc::ClientContext*> inside_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace muster
