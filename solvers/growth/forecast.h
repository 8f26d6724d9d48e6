// Foresees a task's cost without stepping through every second.
//
// The curve is replaced, piece by piece, with a straight line of the same mean (Simpson's rule), and on a straight line
// the model's recurrence has a closed form: Equation 4 of Parker, Farinelli and Gini, in whole seconds. A piece is
// halved until the curve is nearly straight on it. A cost that changes by a quarter in a second is stepped as the model
// does it.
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

// Where a task has got to, counted from now.
struct Course {
  double cost = 0;
  double seconds = 0;  // kForever once it is known that the task is never finished. Need not be whole.
  double growth = 0;
  uint64_t work = 0;  // What the forecast has taken, in a Budget's units.

  bool finished() const { return cost <= kFinishedCost; }
};

// Goes on at a steady work rate until the task is finished or `course.seconds` is `until`, which may be kForever.
void Advance(const Growth& curve, double rate, double until, Course& course);

// A change in the work rate at a task: an agent comes, or with a negative rate goes.
struct Shift {
  double seconds = 0;
  double rate = 0;
};

// To the end, under these shifts, which it sorts. If the task is never finished, the cost is one from which the last
// crew cannot finish it.
Course Foresee(const Growth& curve, double cost, std::vector<Shift>& shifts);

}  // namespace muster::growth
