// This replica's lease, renewed by a thread that does nothing else.
//
// The replica trusts a lease until (the moment that it asked for it) + 0.9 * (its length), by its own clock. So it has
// stopped answering for its instances before the database lets another replica have them, even if it was frozen
// meanwhile. A lease that has run out is never resumed: the replica drops everything and joins afresh.
#pragma once

#include <atomic>
#include <functional>
#include <string>
#include <thread>

#include "absl/base/thread_annotations.h"
#include "absl/synchronization/mutex.h"
#include "absl/synchronization/notification.h"
#include "server/store/leases.h"

namespace muster {

// Thread-safe.
class Membership {
 public:
  // All are called on the lease's thread.
  struct Events {
    std::function<void()> lost;
    // Nothing can be written under the last lease any more, and the next is about to count.
    std::function<void()> rejoining;
    std::function<void(bool)> ready;
  };

  explicit Membership(Leases& leases) : leases_(leases) {}
  ~Membership() { Leave(); }

  absl::Status Join(std::string address, Events events);
  // Gives up the lease, and with it all instances.
  void Leave();

  // The lease's id, or 0 unless the lease is valid at this moment.
  int64_t id() const;
  // OK while the lease holds and the last renewal succeeded.
  absl::Status readiness() const;
  // The time between renewals.
  absl::Duration period() const;

 private:
  void Run();
  absl::Status Renew();
  absl::Status Rejoin();
  void Extend(absl::Duration asked_at);
  void Report(const absl::Status& status);

  Leases& leases_;
  std::string address_;
  Events events_;
  std::atomic<int64_t> id_ = 0;     // Of the latest lease, whether or not it holds.
  std::atomic<int64_t> until_ = 0;  // In nanoseconds since the machine started; 0 once the lease is lost.
  mutable absl::Mutex mutex_;
  absl::Status fault_ ABSL_GUARDED_BY(mutex_);
  absl::Notification leaving_;
  std::jthread thread_;
};

}  // namespace muster
