// The published side of an instance: its latest allocation and the updates that led to it.
//
// Subscribers pull. Each has only a cursor into the one shared history, so a slow one costs no memory beyond the
// message that it is being sent, and holds up nobody. When its cursor drops off the history, it is given a snapshot.
#pragma once

#include <deque>
#include <memory>
#include <string>
#include <vector>

#include "absl/base/thread_annotations.h"
#include "absl/container/flat_hash_set.h"
#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/synchronization/mutex.h"
#include "muster/v1/service.pb.h"
#include "server/codec/assignment_order.h"
#include "server/live/limits.h"

namespace muster {

using Update = v1::WatchAllocationResponse;
using SharedUpdate = std::shared_ptr<const Update>;

// One who asks a feed for something that may not be there yet.
class FeedReader {
 public:
  virtual ~FeedReader() = default;

  // Follows each "not yet" exactly once, on any thread and with no lock held, when asking again is worthwhile.
  virtual void Wake() = 0;

 private:
  friend class Feed;
  bool cancelled_ = false;  // Guarded by the feed's lock.
};

// A subscriber's place in the stream.
struct Cursor {
  explicit Cursor(const v1::WatchAllocationRequest& request);

  absl::flat_hash_set<std::string> agents;  // Empty: all.
  std::string epoch;
  uint64_t examined = 0;
  uint64_t sent = 0;
};

// Thread-safe.
class Feed {
 public:
  Feed(std::string epoch, const Limits& limits) : epoch_(std::move(epoch)), limits_(limits) {}

  const std::string& epoch() const { return epoch_; }

  // Takes the difference that follows the last.
  void Publish(SharedUpdate update);
  // Takes the assignments and updates of a stored instance in place of its own.
  void Reset(const v1::InstanceState& state);
  // Ends every read, now and later, with `reason`.
  void Close(absl::Status reason);

  // The subscriber's next message; null for "not yet".
  absl::StatusOr<SharedUpdate> Next(FeedReader& reader, Cursor& cursor);
  // Fills `out` once the allocation reflects `min_revision`; false for "not yet".
  absl::StatusOr<bool> Allocation(FeedReader& reader, uint64_t min_revision, v1::Allocation& out);
  // Makes the reader's next question fail, and wakes it if it is waiting.
  void Cancel(FeedReader& reader);

  // The latest allocation without its assignments.
  v1::Allocation Summary() const;
  // Null before the first update.
  SharedUpdate Latest() const;
  // Oldest first.
  std::vector<SharedUpdate> History() const;

 private:
  void Keep(SharedUpdate update) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  // Makes a change under the lock, unless the feed is closed, and wakes those who wait.
  void Change(absl::FunctionRef<void()> change);
  absl::Status CheckOpen(const FeedReader& reader) const ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  SharedUpdate Snapshot(const Cursor& cursor) const ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  const std::string epoch_;
  const Limits limits_;
  mutable absl::Mutex mutex_;
  AssignmentSet assignments_ ABSL_GUARDED_BY(mutex_);
  std::deque<SharedUpdate> history_ ABSL_GUARDED_BY(mutex_);  // Always holds the latest, once there is one.
  size_t history_bytes_ ABSL_GUARDED_BY(mutex_) = 0;
  absl::flat_hash_set<FeedReader*> waiting_ ABSL_GUARDED_BY(mutex_);
  absl::Status closed_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace muster
