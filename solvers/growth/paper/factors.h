// The factors of Figure 1 in Parker, Farinelli and Gini. All variables are binary, so a message is one number: what the
// sender's side of the graph is worth with the variable at 1, less what it is worth with the variable at 0.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace muster::growth {

// The messages of Equation 6, which lets exactly one of at least two variables be 1. Linear time.
void ExactlyOneMessages(std::span<const double> in, std::span<double> out);

// The messages of a factor whose value depends only on how many variables are 1, as Equation 7 does. For each count the
// best variables are those with the greatest messages, so one sort and two sweeps do (Tarlow, Givoni and Zemel 2010).
//
// Cost: n log n. It keeps its memory between calls. Not thread-safe.
class CardinalityFactor {
 public:
  // `value_by_count` has one entry more than `in` and `out`.
  void Messages(std::span<const double> value_by_count, std::span<const double> in, std::span<double> out);

 private:
  std::vector<size_t> order_;
  std::vector<double> sums_;
  std::vector<double> later_off_;
};

// Equation 8, which is never positive: what the work missed during a trip would have taken off the cost by the time
// that the task is finished. With g = `slope`, which may be 0 or negative:
//
//   -rate * exp(g * finish_seconds) * (1 - exp(-g * trip_seconds)) / g
//
// The exponents are capped, so the result is finite for all finite arguments.
double TravelPenalty(double rate, double slope, double finish_seconds, double trip_seconds);

}  // namespace muster::growth
