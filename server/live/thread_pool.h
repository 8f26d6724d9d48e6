#pragma once

#include <deque>
#include <functional>
#include <map>
#include <thread>
#include <vector>

#include "absl/base/thread_annotations.h"
#include "absl/synchronization/mutex.h"
#include "absl/time/time.h"

namespace muster {

// A fixed set of threads that run jobs in the order in which they came. Thread-safe.
class ThreadPool {
 public:
  using Job = std::function<void()>;

  explicit ThreadPool(size_t threads);
  ~ThreadPool() { Stop(); }

  void Post(Job job);
  void PostAt(absl::Time time, Job job);

  // Runs the jobs that are ready, drops those that wait for their time, and ends the threads.
  void Stop();

 private:
  // Empty once the pool has stopped.
  Job NextJob();

  absl::Mutex mutex_;
  absl::CondVar has_work_;
  std::deque<Job> ready_ ABSL_GUARDED_BY(mutex_);
  std::multimap<absl::Time, Job> timed_ ABSL_GUARDED_BY(mutex_);
  bool stopping_ ABSL_GUARDED_BY(mutex_) = false;
  std::vector<std::jthread> threads_;
};

}  // namespace muster
