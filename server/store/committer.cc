#include "server/store/committer.h"

#include <algorithm>
#include <chrono>
#include <utility>

namespace muster {

Committer::Committer(Store& store, std::function<void(const absl::Status&, double)> observe)
    : store_(store), observe_(std::move(observe)), thread_([this] { Run(); }) {}

void Committer::Submit(StoreWrite write, Done done) {
  absl::ReleasableMutexLock lock(&mutex_);
  if (stopping_) {
    lock.Release();
    return done(absl::UnavailableError("the server is shutting down"));
  }
  writes_.push_back(std::move(write));
  waiting_.push_back(std::move(done));
  has_work_.Signal();
}

void Committer::Stop() {
  {
    const absl::MutexLock lock(&mutex_);
    stopping_ = true;
    has_work_.Signal();
  }
  if (thread_.joinable()) thread_.join();
}

void Committer::Run() {
  while (true) {
    std::vector<StoreWrite> writes;
    std::vector<Done> waiting;
    {
      const absl::MutexLock lock(&mutex_);
      while (writes_.empty() && !stopping_) has_work_.Wait(&mutex_);
      if (writes_.empty()) return;
      writes.swap(writes_);
      waiting.swap(waiting_);
    }
    const auto start = std::chrono::steady_clock::now();
    const absl::StatusOr<Fenced> fenced = store_.Commit(writes);
    observe_(fenced.status(), std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    for (size_t i = 0; i < waiting.size(); ++i) {
      const bool is_fenced = fenced.ok() && std::ranges::binary_search(*fenced, i);
      waiting[i](is_fenced ? absl::AbortedError("this replica no longer owns the instance") : fenced.status());
    }
  }
}

}  // namespace muster
