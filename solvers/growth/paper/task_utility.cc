#include "solvers/growth/paper/task_utility.h"

#include <algorithm>
#include <cmath>

#include "solvers/growth/paper/factors.h"

namespace muster::growth {
namespace {

double ValueOf(const Course& course) { return -course.growth; }

}  // namespace

uint64_t TaskUtility::Reset(const Growth& curve, double cost, double horizon, const Crews& crews) {
  curve_ = &curve;
  cost_ = cost;
  horizon_ = horizon;
  crews_ = crews;
  // The paper takes the finishing time from the standing crew. If that would not finish, the smallest that would, or
  // else the largest, stands in.
  double rate = crews.standing_rate;
  Course expected = CourseAt(rate);
  uint64_t work = expected.work;
  by_count_.clear();
  for (size_t count = 0; count <= crews.choosers; ++count) {
    const double crew_rate = crews.fixed_rate + static_cast<double>(count) * crews.mean_rate;
    const Course course = CourseAt(crew_rate);
    by_count_.push_back(ValueOf(course));
    work += course.work;
    if (expected.finished()) continue;
    expected = course;
    rate = crew_rate;
  }
  finish_seconds_ = expected.seconds;
  // The paper's g is the slope of a linear curve. Ours is the mean slope on the way that the cost is expected to go.
  const double end = std::abs(expected.cost - cost) > 1e-6 * cost ? expected.cost : cost * (1 - 1e-6);
  slope_ = (GrowthAt(curve, end) - GrowthAt(curve, cost)) / (end - cost);
  const double step = crews.mean_rate;
  value_of_rate_ = step > 1e-100 ? (ValueOf(CourseAt(rate + step)) - ValueOf(expected)) / step : 0;
  return work;
}

double TaskUtility::WithRate(double rate) const { return ValueOf(CourseAt(crews_.fixed_rate + rate)); }

double TaskUtility::Penalty(double rate, double trip_seconds) const {
  return TravelPenalty(rate, slope_, finish_seconds_, trip_seconds);
}

Course TaskUtility::CourseAt(double rate) const {
  Course course{.cost = cost_};
  Advance(*curve_, rate, horizon_, course);
  return course;
}

}  // namespace muster::growth
