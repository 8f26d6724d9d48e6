#include "server/live/thread_pool.h"

#include <utility>

#include "absl/time/clock.h"

namespace muster {

ThreadPool::ThreadPool(size_t threads) {
  for (size_t i = 0; i < threads; ++i) {
    threads_.emplace_back([this] {
      while (const Job job = NextJob()) job();
    });
  }
}

void ThreadPool::Post(Job job) {
  {
    const absl::MutexLock lock(&mutex_);
    ready_.push_back(std::move(job));
  }
  has_work_.Signal();
}

void ThreadPool::PostAt(absl::Time time, Job job) {
  {
    const absl::MutexLock lock(&mutex_);
    timed_.emplace(time, std::move(job));
  }
  has_work_.SignalAll();
}

void ThreadPool::Stop() {
  {
    const absl::MutexLock lock(&mutex_);
    stopping_ = true;
  }
  has_work_.SignalAll();
  threads_.clear();
}

ThreadPool::Job ThreadPool::NextJob() {
  const absl::MutexLock lock(&mutex_);
  while (true) {
    while (!stopping_ && !timed_.empty() && timed_.begin()->first <= absl::Now()) {
      ready_.push_back(std::move(timed_.extract(timed_.begin()).mapped()));
    }
    if (!ready_.empty()) {
      Job job = std::move(ready_.front());
      ready_.pop_front();
      return job;
    }
    if (stopping_) return nullptr;
    has_work_.WaitWithDeadline(&mutex_, timed_.empty() ? absl::InfiniteFuture() : timed_.begin()->first);
  }
}

}  // namespace muster
