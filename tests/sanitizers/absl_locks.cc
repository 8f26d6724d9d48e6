// Shows ThreadSanitizer the locks of Debian's Abseil, which is built without it. These definitions take the place of
// the library's in the whole process, gRPC included, and call them.
#include <dlfcn.h>
#include <sanitizer/tsan_interface.h>

#include "absl/cleanup/cleanup.h"
#include "absl/synchronization/mutex.h"

namespace {

// Calls the library's own version of the method whose mangled name ends in `name`.
template <typename Result, typename... Arguments>
auto Original(const char* name) {
  return reinterpret_cast<Result (*)(Arguments...)>(dlsym(RTLD_NEXT, (std::string("_ZN4absl7debian3") + name).c_str()));
}

// For a call that lets go of a lock and takes it again.
auto Lend(absl::Mutex* mutex) {
  __tsan_release(mutex);
  return absl::MakeCleanup([mutex] { __tsan_acquire(mutex); });
}

}  // namespace

void absl::Mutex::Lock() {
  static const auto original = Original<void, Mutex*>("5Mutex4LockEv");
  original(this);
  __tsan_acquire(this);
}

void absl::Mutex::ReaderLock() {
  static const auto original = Original<void, Mutex*>("5Mutex10ReaderLockEv");
  original(this);
  __tsan_acquire(this);
}

void absl::Mutex::LockWhen(const Condition& cond) {
  static const auto original = Original<void, Mutex*, const Condition&>("5Mutex8LockWhenERKNS0_9ConditionE");
  original(this, cond);
  __tsan_acquire(this);
}

bool absl::Mutex::TryLock() {
  static const auto original = Original<bool, Mutex*>("5Mutex7TryLockEv");
  if (!original(this)) return false;
  __tsan_acquire(this);
  return true;
}

void absl::Mutex::Unlock() {
  static const auto original = Original<void, Mutex*>("5Mutex6UnlockEv");
  __tsan_release(this);
  original(this);
}

void absl::Mutex::ReaderUnlock() {
  static const auto original = Original<void, Mutex*>("5Mutex12ReaderUnlockEv");
  __tsan_release(this);
  original(this);
}

void absl::CondVar::Wait(Mutex* mu) {
  static const auto original = Original<void, CondVar*, Mutex*>("7CondVar4WaitEPNS0_5MutexE");
  const auto lent = Lend(mu);
  original(this, mu);
}

bool absl::CondVar::WaitWithDeadline(Mutex* mu, Time deadline) {
  static const auto original =
      Original<bool, CondVar*, Mutex*, Time>("7CondVar16WaitWithDeadlineEPNS0_5MutexENS0_4TimeE");
  const auto lent = Lend(mu);
  return original(this, mu, deadline);
}
