#include "server/store/committer.h"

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
    const absl::Status status = store_.Commit(writes);
    observe_(status, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    for (const Done& done : waiting) done(status);
  }
}

}  // namespace muster
