// Forecasts a task's cost by piecewise-linear integration, without stepping through every second.
//
// The model's recurrence is f' = f + h(f) - r each second, for cost f, growth curve h and work rate r. On each piece, h
// is replaced by a straight line of the same mean (Simpson's rule). For a line of slope g the recurrence has a closed
// form, which is Equation 4 of Parker, Farinelli and Gini in whole seconds:
//
//   f(t) = f(0) + (h(f(0)) - r) * ((1 + g)^t - 1) / g.
//
// A piece is halved until the curve is nearly straight on it. A cost that changes by a quarter or more in one second is
// stepped as the model does it.
//
// Cost: one piece for a linear curve, about five for others, and never more than a few hundred.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "solvers/growth/rules/curves.h"
#include "solvers/problem/specs.h"

namespace muster::growth {

inline constexpr double kForever = std::numeric_limits<double>::infinity();

// The state of a forecast: the task's cost at `seconds` from now, and its total growth until then.
struct Course {
  double cost = 0;
  double seconds = 0;  // kForever once it is known that the task is never finished. Need not be whole.
  double growth = 0;
  uint64_t work = 0;  // What the forecast has taken, in a Budget's units.

  bool finished() const { return cost <= kFinishedCost; }
};

// Continues the forecast at a constant work rate until the task is finished or `course.seconds` is `until`, which may
// be kForever.
void Advance(const Growth& curve, double rate, double until, Course& course);

// A change in the work rate at a task: an agent comes, or with a negative rate goes.
struct Shift {
  double seconds = 0;
  double rate = 0;
};

// Forecasts until the task is finished, under these changes of rate, which it sorts. If the task is never finished, the
// result's cost is one from which the last crew cannot finish it.
Course Foresee(const Growth& curve, double cost, std::vector<Shift>& shifts);

}  // namespace muster::growth
