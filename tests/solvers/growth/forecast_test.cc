#include "solvers/growth/forecast.h"

#include <array>
#include <cmath>

#include "experiments/growth/fires.h"
#include "gtest/gtest.h"

namespace muster::growth {
namespace {

// The model's own rule, second by second.
Course Stepped(const Growth& curve, double cost, const std::vector<Shift>& shifts) {
  Course course{.cost = cost};
  for (; !course.finished() && course.seconds < 20'000; ++course.seconds) {
    const double grown = GrowthAt(curve, course.cost);
    course.growth += grown;
    course.cost += grown;
    for (const Shift& shift : shifts) course.cost -= shift.seconds <= course.seconds ? shift.rate : 0;
  }
  return course;
}

TEST(Forecast, IsExactWhereSecondsMatter) {
  // 4, 6, 9, then 9 + 4.5 - 10 = 3.5, and 3.5 + 1.75 - 10.
  std::vector<Shift> shifts = {{2, 10}};
  const Course course = Foresee({.coefficient = 0.5, .exponent = 1}, 4, shifts);
  EXPECT_EQ(course.seconds, 4);
  EXPECT_EQ(course.growth, 2 + 3 + 4.5 + 1.75);
}

TEST(Forecast, FollowsTheModelOnEveryCurve) {
  Random random(1);
  int finished = 0;
  for (int trial = 0; trial < 300; ++trial) {
    const TaskSpec fire = RandomFire(random, "", {.mixed = true});
    const auto leaves = static_cast<double>(random.Between(30, 90));
    std::vector<Shift> shifts = {
        {static_cast<double>(random.Between(0, 200)), random.Uniform(0.04, 0.2)}, {20, 0.03}, {leaves, -0.03}};
    const Course real = Stepped(fire.growth, fire.workload, shifts);
    const Course foreseen = Foresee(fire.growth, fire.workload, shifts);
    ASSERT_EQ(foreseen.finished(), real.finished()) << trial;
    if (!real.finished()) continue;
    ++finished;
    EXPECT_NEAR(foreseen.growth, real.growth, 0.01 * real.growth) << trial;
    EXPECT_NEAR(foreseen.seconds, real.seconds, 1 + 0.005 * real.seconds) << trial;
  }
  EXPECT_GT(finished, 250);
}

TEST(Forecast, KnowsThatAPeakOnTheWayDownStopsTheCrew) {
  const Growth ridge{.curve = Curve::kPiecewiseLinear, .coefficient = 1, .points = {{31, 0}, {41, 2}, {51, 0}}};
  const Growth hill{
      .curve = Curve::kSigmoid, .coefficient = 8, .steepness = 0.2, .midpoint = 41};  // Its peak is 8 / 4.
  for (const Growth& curve : {ridge, hill}) {
    std::vector<Shift> weak = {{0, 1.9}};
    std::vector<Shift> strong = {{0, 2.1}};
    EXPECT_EQ(Foresee(curve, 1000, weak).seconds, kForever);
    EXPECT_TRUE(Foresee(curve, 1000, strong).finished());
  }
}

TEST(Forecast, StaysFiniteAndShortAtAnyMagnitude) {
  constexpr std::array kSizes = {0.0, 5e-324, 2e-9, 0.5, 1.0, 3.0, 1e7, 1e15};
  Random random(1);
  const auto size = [&] { return kSizes[random.Below(kSizes.size())]; };
  for (int trial = 0; trial < 20'000; ++trial) {
    Growth curve{static_cast<Curve>(random.Below(4)), size(), size(), size(), size()};
    if (curve.curve == Curve::kPiecewiseLinear) curve.points = {{0, size()}, {size() + 5e-324, size()}};
    Course course{.cost = size()};
    const double until = random.Chance(0.5) ? kForever : std::ceil(size());
    Advance(curve, size(), until, course);
    ASSERT_TRUE(course.cost >= 0 && course.cost <= kLargestCost) << trial;
    ASSERT_TRUE(course.growth >= 0 && std::isfinite(course.growth)) << trial;
    ASSERT_TRUE(course.finished() ? std::isfinite(course.seconds) : course.seconds == until) << trial;
    ASSERT_LT(course.work, 6000) << trial;
  }
}

}  // namespace
}  // namespace muster::growth
