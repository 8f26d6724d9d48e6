#pragma once

#include <cmath>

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

}  // namespace muster
