#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <utility>

namespace muster {

// How much a solver may do before it returns. A unit of work is about one constraint check or one message: some tens of
// nanoseconds. Not thread-safe.
class Budget {
 public:
  static constexpr int64_t kUnlimited = std::numeric_limits<int64_t>::max();

  // `should_stop` is asked every few hundred units. It is how a clock, which solvers never see, ends a slice.
  explicit Budget(int64_t units = kUnlimited, std::function<bool()> should_stop = nullptr)
      : units_(units), should_stop_(std::move(should_stop)) {}

  // Under a time limit: `share_used` rises from 0 to 1 as the time for improvement runs out, so that a search can pace
  // itself by it.
  void set_share_used(std::function<double()> share_used) { share_used_ = std::move(share_used); }
  std::optional<double> ShareUsed() const { return share_used_ ? std::optional(share_used_()) : std::nullopt; }

  void Spend(uint64_t units) { spent_ += static_cast<int64_t>(units); }
  int64_t spent() const { return spent_; }

  bool Exhausted() {
    if (spent_ >= next_poll_ && should_stop_) {
      next_poll_ = spent_ + kUnitsBetweenPolls;
      if (should_stop_()) units_ = 0;
    }
    return spent_ >= units_;
  }

 private:
  static constexpr int64_t kUnitsBetweenPolls = 300;

  int64_t units_;
  std::function<bool()> should_stop_;
  std::function<double()> share_used_;
  int64_t spent_ = 0;
  int64_t next_poll_ = kUnitsBetweenPolls;
};

}  // namespace muster
