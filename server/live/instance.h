// A live problem: one engine, with a queue of calls in front and a feed behind.
//
// The engine is touched only in the instance's turns, which run one at a time on the shared pool and last about a
// millisecond, so a heavy instance delays no other. Calls are taken from the queue when the solver has answered the
// earlier ones and the clock has arrived; all that are waiting by then are taken together.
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
#include "server/live/feed.h"
#include "server/live/limits.h"
#include "server/live/reporter.h"
#include "server/live/request_ledger.h"
#include "server/live/thread_pool.h"
#include "solvers/engine.h"

namespace muster {

// What instances share. It outlives them.
struct Runtime {
  ThreadPool& pool;
  Limits limits;
  EngineOptions engine;
  // Unix time, in seconds.
  std::function<double()> wall_time;
  // Told, for each change, the seconds from its arrival to the allocation that answers it.
  std::function<void(Model, double)> observe_latency;
};

// A call that may change an instance.
struct Write {
  RequestKey key;
  std::optional<uint64_t> expected_revision;
  // Called once, on any thread.
  std::function<void(Answer)> done;
};

// Thread-safe. Callbacks are made with no lock held.
class Instance : public std::enable_shared_from_this<Instance> {
 public:
  Instance(std::string name, std::unique_ptr<Engine> engine, const Runtime& runtime);

  const std::string& name() const { return name_; }
  Dialect dialect() const { return dialect_; }
  bool wall_clock() const { return wall_clock_; }
  Feed& feed() { return feed_; }
  std::atomic<int64_t>& subscribers() { return subscribers_; }

  // The first such call makes revision 1. Any other is a retry of it, or ALREADY_EXISTS.
  void Create(Write write);
  void Change(Batch batch, Write write);
  void Describe(v1::GetInstanceResponse& out, std::function<void(absl::Status)> done);

  // Ends the instance unless it is at another revision than expected. It does not wait for the solver or the queue,
  // whose calls fail with `reason`, as do the watches and all later calls.
  absl::Status Close(const absl::Status& reason, std::optional<uint64_t> expected_revision = std::nullopt);

 private:
  using Clock = std::chrono::steady_clock;
  // Runs in a turn with an OK status, or anywhere with the reason why it never will.
  using Call = std::function<void(const absl::Status&)>;

  void Enqueue(Call call);
  void Schedule() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void Submit(Write write, std::function<absl::Status()> apply);
  Answer Accept(const Write& write, const std::function<absl::Status()>& apply);

  // These run in a turn.
  void Turn();
  void TakeCalls(Clock::time_point until);
  void Step(Clock::time_point until);
  void Publish();
  void SetAlarm() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  const std::string name_;
  const Runtime& runtime_;
  const Dialect dialect_;
  const bool wall_clock_;
  Feed feed_;
  std::atomic<int64_t> subscribers_ = 0;

  absl::Mutex mutex_;
  std::deque<Call> queue_ ABSL_GUARDED_BY(mutex_);
  bool scheduled_ ABSL_GUARDED_BY(mutex_) = false;  // A turn is waiting or running.
  Seconds alarm_ ABSL_GUARDED_BY(mutex_) = kNever;
  absl::Status closed_ ABSL_GUARDED_BY(mutex_);

  // Held while a call is accepted, so that closing comes wholly before or after it.
  absl::Mutex revision_mutex_ ABSL_ACQUIRED_BEFORE(mutex_);
  std::atomic<uint64_t> revision_ = 0;

  // The rest belongs to the turns.
  std::unique_ptr<Engine> engine_;
  RequestLedger ledger_;
  Reporter reporter_;
  uint64_t answered_revision_ = 0;
  std::vector<Clock::time_point> unanswered_;  // When each change since then arrived.
  bool catching_up_ = false;                   // With the wall clock, before calls are taken.
  bool faulted_ = false;
};

}  // namespace muster
