#pragma once

#include <memory>
#include <string>
#include <vector>

#include "absl/base/thread_annotations.h"
#include "absl/status/statusor.h"
#include "absl/synchronization/mutex.h"
#include "absl/synchronization/notification.h"
#include "absl/time/time.h"
#include "client/backoff.h"
#include "client/client.h"
#include "client/folded_allocation.h"
#include "muster/v1/service.pb.h"

namespace muster {

struct WatchOptions {
  std::string instance;
  // Only the assignments and outcomes of these. Default: all.
  std::vector<std::string> agents;
  // How long to keep trying once the server has been lost. Until the first update, the client's `retry_for` applies.
  absl::Duration reconnect_for = absl::InfiniteDuration();
};

// Follows an instance's allocation over WatchAllocation, and keeps the current one.
//
// When the stream breaks, the watch reconnects and resumes after the last update that it gave, with no gap and no
// repeat. Where that is impossible (it fell too far behind, the instance was made anew, or a difference did not fit),
// the next update is a snapshot, and the outcomes in between are not seen. It has no thread of its own.
//
// Not thread-safe, except for Cancel().
class Watch {
 public:
  Watch(const Client& client, WatchOptions options);
  Watch(const Watch&) = delete;
  Watch& operator=(const Watch&) = delete;
  ~Watch();

  // Waits for the next update, the first being a snapshot, and applies it to current(). DEADLINE_EXCEEDED says that
  // none came within `timeout`, and NOT_FOUND that the instance is gone. After any error but CANCELLED, another call
  // carries on from the same place.
  absl::StatusOr<v1::WatchAllocationResponse> Next(absl::Duration timeout = absl::InfiniteDuration());

  // As of the update that Next() last gave.
  const FoldedAllocation& current() const { return current_; }

  // Makes Next() return CANCELLED, now and from now on.
  void Cancel();

 private:
  class Call;

  // Opens a call if there is none. Null if cancelled.
  Call* Connect();
  void Disconnect();
  // Sets `retry_at_` after a call has ended with `cause`, or returns the reason not to try again.
  absl::Status PlanRetry(absl::Status cause);

  const std::shared_ptr<Connection> connection_;
  const WatchOptions options_;
  FoldedAllocation current_;
  bool resumable_ = false;  // Otherwise the next call asks for a snapshot.
  Backoff backoff_;
  absl::Time retry_at_ = absl::InfinitePast();

  absl::Mutex mutex_;
  std::unique_ptr<Call> call_ ABSL_GUARDED_BY(mutex_);
  absl::Notification cancelled_;  // Notified under `mutex_`.
};

}  // namespace muster
