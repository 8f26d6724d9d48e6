#pragma once

#include <functional>
#include <thread>
#include <vector>

#include "absl/base/thread_annotations.h"
#include "absl/synchronization/mutex.h"
#include "server/store/store.h"

namespace muster {

// Group commit: the writes that come while one commit is under way share the next, and its one sync. Thread-safe.
class Committer {
 public:
  using Done = std::function<void(const absl::Status&)>;

  // `observe` is told how each commit went and the seconds that it took.
  Committer(Store& store, std::function<void(const absl::Status&, double)> observe);
  ~Committer() { Stop(); }

  Store& store() { return store_; }

  // `done` is called once, on the committer's thread, or at once after Stop. A fenced write is ABORTED.
  void Submit(StoreWrite write, Done done);

  // Commits what has been submitted, and ends the thread.
  void Stop();

 private:
  void Run();

  Store& store_;
  const std::function<void(const absl::Status&, double)> observe_;
  absl::Mutex mutex_;
  absl::CondVar has_work_;
  std::vector<StoreWrite> writes_ ABSL_GUARDED_BY(mutex_);
  std::vector<Done> waiting_ ABSL_GUARDED_BY(mutex_);
  bool stopping_ ABSL_GUARDED_BY(mutex_) = false;
  std::jthread thread_;
};

}  // namespace muster
