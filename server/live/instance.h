// A live problem: a core, with a queue of calls in front, and an outbox and a feed behind.
//
// The core is touched only in the instance's turns, which run one at a time on the shared pool and last about a
// millisecond, so a heavy instance delays no other. Calls are taken from the queue when the solver has answered the
// earlier ones and the clock has arrived; all that are waiting by then are taken together.
//
// The core runs ahead of the store, but nobody hears of what is not durable. If a write fails, the core is read from
// the store again, and the instance pauses: it refuses changes and does no work, but answers reads. In a
// store that replicas share, the write may yet arrive, so the instance closes instead: a new claim shuts that write
// out.
#pragma once

#include <atomic>
#include <chrono>
#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/base/thread_annotations.h"
#include "absl/synchronization/mutex.h"
#include "server/codec/fields.h"
#include "server/live/core.h"
#include "server/live/feed.h"
#include "server/live/outbox.h"
#include "server/live/preview.h"

namespace muster {

// A call that may change an instance.
struct Write {
  RequestKey key;
  std::optional<uint64_t> expected_revision;
  // Called once, on any thread.
  std::function<void(Answer)> done;
  // Whether the caller has given up, so that the change should not be made. May be empty.
  std::function<bool()> abandoned;
};

// Thread-safe. Callbacks are made with no lock held.
class Instance : public std::enable_shared_from_this<Instance> {
 public:
  using Done = std::function<void(const absl::Status&)>;

  // A new instance, to which Create comes first. `state` is that of a restored core, or null. `fence` is for a
  // shared store.
  Instance(std::string name, std::unique_ptr<InstanceCore> core, const v1::InstanceState* state, const Runtime& runtime,
           int64_t fence);
  // One from the store, which goes on where it stopped.
  static absl::StatusOr<std::shared_ptr<Instance>> Load(const std::string& name, const Runtime& runtime,
                                                        int64_t fence = 0);

  const std::string& name() const { return name_; }
  int64_t fence() const { return fence_; }
  Dialect dialect() const { return dialect_; }
  bool wall_clock() const { return wall_clock_; }
  // Its creation is durable, and it has not been closed.
  bool exists() const { return exists_; }
  bool closed();
  Feed& feed() { return feed_; }
  std::atomic<int64_t>& subscribers() { return subscribers_; }

  // The first such call creates it; if that fails, it is closed. Any other is a retry of it, or ALREADY_EXISTS.
  void Create(Write write);
  void Change(Batch batch, Write write);
  void Describe(v1::GetInstanceResponse& out, Done done);
  void Export(v1::InstanceState& out, Done done);
  void Explain(const v1::ExplainRequest& request, v1::ExplainResponse& out, Done done);
  // Copies the instance in a turn, and solves the copy beside it.
  void Preview(PreviewRequest request, v1::PreviewChangesResponse& out, Done done);
  // Takes it out of the store, without waiting for the solver or the queue. On success the caller closes it.
  void Delete(std::optional<uint64_t> expected_revision, std::string tombstone, Done done);

  // Queued and later calls fail with `reason`, as do the watches. What has been accepted is still stored and answered.
  void Close(const absl::Status& reason);
  // After Close: waits until that has been done.
  void AwaitRest(absl::Time deadline);

 private:
  using Clock = std::chrono::steady_clock;
  // Runs in a turn with an OK status, or anywhere with the reason why it never will.
  using Call = std::function<void(const absl::Status&)>;

  void Enqueue(std::deque<Call>& queue, Call call);
  void Submit(Write write, std::function<Answer()> apply);
  void Inspect(std::function<void()> read, Done done);
  void Schedule() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void WakeAt(absl::Time time) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  // These run in a turn.
  void Turn();
  void SettleWrite(const absl::Status& status);
  absl::Status Reload();
  bool RunNext(std::deque<Call>& queue);
  bool MayWork() const;
  void Work();
  void TakeCalls(Clock::time_point until);
  void Publish();
  void Flush();
  void PlanNextTurn();

  const std::string name_;
  const int64_t fence_;
  const Runtime& runtime_;
  const Dialect dialect_;
  const bool wall_clock_;
  Feed feed_;
  std::atomic<bool> exists_ = false;
  std::atomic<int64_t> subscribers_ = 0;
  std::atomic<bool> has_calls_ = false;  // A hint, for improvement to give way.

  absl::Mutex mutex_;
  std::deque<Call> calls_;                          // Guarded by mutex_.
  std::deque<Call> deletions_;                      // Likewise.
  bool scheduled_ ABSL_GUARDED_BY(mutex_) = false;  // A turn is waiting or running.
  bool writing_ ABSL_GUARDED_BY(mutex_) = false;    // The last turn left a write on its way.
  absl::Time alarm_ ABSL_GUARDED_BY(mutex_) = absl::InfiniteFuture();
  std::optional<absl::Status> write_result_ ABSL_GUARDED_BY(mutex_);
  absl::Status closed_ ABSL_GUARDED_BY(mutex_);

  // The rest belongs to the turns.
  std::unique_ptr<InstanceCore> core_;  // Null while the store can be neither written nor read.
  Outbox outbox_;
  bool created_ = false;
  std::vector<Clock::time_point> unanswered_;  // When each change that the solver has yet to answer arrived.
  bool catching_up_ = false;                   // With the wall clock, before calls are taken.
  bool faulted_ = false;
  absl::Status storage_fault_;  // Why it is paused, if it is.
  absl::Time paused_until_;
};

}  // namespace muster
