// The utility function of a task's node in binary max-sum: Equations 5 and 8 of Parker, Farinelli and Gini, for any
// curve.
//
// Equation 5 is the growth until a constant crew finishes the task, and is undefined for a crew that never would. So
// the utility here is minus the growth until the task is finished or a horizon is reached. A chooser is an agent that
// has this task and at least one other among its options. Not thread-safe.
#pragma once

#include <cstdint>
#include <vector>

#include "solvers/growth/forecast.h"

namespace muster::growth {

class TaskUtility {
 public:
  struct Crews {
    double fixed_rate = 0;     // Of the agents that have no other option.
    double standing_rate = 0;  // Of all that have the task now, or no other option.
    double mean_rate = 0;      // Of the agents that have a choice.
    size_t choosers = 0;
  };

  // The curve must outlive the calls that follow. Returns the work done.
  uint64_t Reset(const Growth& curve, double cost, double horizon, const Crews& crews);

  // Equation 7: the value with so many choosers, each taken to have the mean rate.
  const std::vector<double>& by_count() const { return by_count_; }
  // The value with choosers whose rates add up to this.
  double WithRate(double rate) const;
  // Equation 8.
  double Penalty(double rate, double trip_seconds) const;
  // What by_count() misses of an agent whose rate is not the mean, to first order.
  double RateBonus(double rate) const { return (rate - crews_.mean_rate) * value_of_rate_; }

 private:
  Course CourseAt(double rate) const;

  const Growth* curve_ = nullptr;
  double cost_ = 0;
  double horizon_ = 0;
  Crews crews_;
  std::vector<double> by_count_;
  double finish_seconds_ = 0;
  double slope_ = 0;
  double value_of_rate_ = 0;
};

}  // namespace muster::growth
