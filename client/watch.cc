#include "client/watch.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "client/connection.h"
#include "client/stream.h"

namespace muster {
namespace {

// A resumed call on a quiet instance gets no message. One that has lasted this long counts as a success all the same.
constexpr absl::Duration kHealthyCall = absl::Seconds(1);

}  // namespace

class Watch::Call : public Stream<grpc::ClientAsyncReader<v1::WatchAllocationResponse>, v1::WatchAllocationResponse> {
 public:
  Call(Connection& connection, const v1::WatchAllocationRequest& request)
      : Stream(connection, [&](grpc::ClientContext* context, grpc::CompletionQueue* queue) {
          return connection.stub().PrepareAsyncWatchAllocation(context, request, queue);
        }) {}
};

Watch::Watch(const Client& client, WatchOptions options)
    : connection_(client.connection_), options_(std::move(options)), backoff_(connection_->options()) {}

Watch::~Watch() = default;

absl::StatusOr<v1::WatchAllocationResponse> Watch::Next(absl::Duration timeout) {
  const absl::Time deadline = absl::Now() + timeout;
  while (true) {
    cancelled_.WaitForNotificationWithDeadline(std::min(retry_at_, deadline));
    if (cancelled_.HasBeenNotified()) return absl::CancelledError("the watch was cancelled");
    if (retry_at_ > deadline) break;
    Call* call = Connect();
    if (call == nullptr) continue;

    v1::WatchAllocationResponse update;
    const StreamResult result = call->Read(update, deadline);
    if (result == StreamResult::kTimedOut) break;
    if (result == StreamResult::kDone && (resumable_ || update.snapshot()) && current_.Apply(update)) {
      resumable_ = true;
      backoff_.Reset();
      return update;
    }

    absl::Status cause;
    if (result == StreamResult::kEnded) {
      if (call->ConnectedFor() >= kHealthyCall) backoff_.Reset();
      cause = call->Finish();
    } else if (!std::exchange(resumable_, false)) {
      cause = absl::InternalError("the server sent a difference when asked for a snapshot");
    }
    Disconnect();
    if (cause.ok() || cancelled_.HasBeenNotified()) continue;
    if (absl::Status status = PlanRetry(cause); !status.ok()) return status;
  }
  return absl::DeadlineExceededError(
      absl::StrCat("no update of instance \"", options_.instance, "\" within ", absl::FormatDuration(timeout)));
}

void Watch::Cancel() {
  const absl::MutexLock lock(&mutex_);
  if (!cancelled_.HasBeenNotified()) cancelled_.Notify();
  if (call_) call_->Cancel();
}

Watch::Call* Watch::Connect() {
  const absl::MutexLock lock(&mutex_);
  if (cancelled_.HasBeenNotified()) return nullptr;
  if (!call_) {
    v1::WatchAllocationRequest request;
    request.set_instance(options_.instance);
    request.mutable_agents()->Add(options_.agents.begin(), options_.agents.end());
    if (resumable_) {
      request.set_after_sequence(current_.sequence());
      request.set_epoch(current_.epoch());
    }
    call_ = std::make_unique<Call>(*connection_, request);
  }
  return call_.get();
}

void Watch::Disconnect() {
  const absl::MutexLock lock(&mutex_);
  call_.reset();
}

absl::Status Watch::PlanRetry(absl::Status cause) {
  const absl::Duration limit = current_.sequence() == 0 ? connection_->options().retry_for : options_.reconnect_for;
  const std::optional<absl::Time> retry_at = backoff_.NextAttempt(limit);
  if (!absl::IsUnavailable(cause) || !retry_at) {
    backoff_.Reset();
    return cause;
  }
  retry_at_ = *retry_at;
  return absl::OkStatus();
}

}  // namespace muster
