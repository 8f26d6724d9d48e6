#pragma once

#include <cmath>
#include <numeric>
#include <vector>

namespace muster {

// A running total that stays accurate when terms are added and later taken away (Neumaier's summation).
class Sum {
 public:
  void Add(double term) {
    const double next = total_ + term;
    lost_ += std::abs(total_) >= std::abs(term) ? (total_ - next) + term : (term - next) + total_;
    total_ = next;
  }
  void Replace(double& term, double next) {
    Add(-term);
    Add(term = next);
  }
  double value() const { return total_ + lost_; }

 private:
  double total_ = 0;
  double lost_ = 0;
};

// The same without any rounding, so that no term, however large, leaves a trace once it is taken away: the total is
// kept as parts that do not overlap (Shewchuk 1997). Slower; for what is reported.
class ExactSum {
 public:
  void Add(double term) {
    size_t kept = 0;
    for (const double part : parts_) {
      const double next = part + term;
      const double lost = std::abs(part) >= std::abs(term) ? (part - next) + term : (term - next) + part;
      if (lost != 0) parts_[kept++] = lost;
      term = next;
    }
    parts_.resize(kept);
    if (term != 0) parts_.push_back(term);
  }
  void Replace(double& term, double next) {
    if (term == next) return;
    Add(-term);
    Add(term = next);
  }
  double value() const { return std::accumulate(parts_.begin(), parts_.end(), 0.0); }

 private:
  std::vector<double> parts_;  // The smallest first.
};

}  // namespace muster
