#pragma once

#include <atomic>
#include <memory>

#include "absl/status/statusor.h"
#include "solvers/problem/footprint.h"

namespace muster {

// A share of a quota, which returns when its last copy goes.
using Ticket = std::shared_ptr<const void>;

// An amount that callers share. It outlives its tickets. Thread-safe.
class Quota {
 public:
  // `what` and `limit` name it in a refusal.
  Quota(const char* what, const char* limit, size_t most) : what_(what), limit_(limit), most_(most) {}

  absl::StatusOr<Ticket> Take(size_t amount) {
    if (const size_t wanted = used_ += amount; wanted > most_) {
      used_ -= amount;
      return LimitPassed(what_, wanted, limit_, most_);
    }
    return Ticket(this, [this, amount](const void* /*quota*/) { used_ -= amount; });
  }

 private:
  const char* what_;
  const char* limit_;
  const size_t most_;
  std::atomic<size_t> used_ = 0;
};

}  // namespace muster
