#include "solvers/travel/geometry.h"

#include <numbers>

#include "gtest/gtest.h"
#include "solvers/base/random.h"

namespace muster {
namespace {

TEST(Distance, FollowsTheMetric) {
  EXPECT_EQ(Distance(Metric::kEuclidean, {1, 1}, {4, 5}), 5);
  EXPECT_EQ(Distance(Metric::kManhattan, {1, 1}, {4, -3}), 7);
  // From the equator to the pole is a quarter of a circle, and two degrees across the date line are two degrees.
  EXPECT_NEAR(Distance(Metric::kHaversine, {30, 0}, {-70, 90}), kEarthRadius * std::numbers::pi / 2, 1e-6);
  EXPECT_NEAR(Distance(Metric::kHaversine, {179, 0}, {-179, 0}), kEarthRadius * std::numbers::pi / 90, 1e-6);
}

TEST(TripSeconds, RoundsUpButForgivesRoundingErrors) {
  EXPECT_EQ(TripSeconds(10.1, 1), 11);
  EXPECT_EQ(TripSeconds(0.1 + 0.2, 0.1), 3);
  EXPECT_EQ(TripSeconds(Metric::kEuclidean, std::nullopt, Location{9, 9}, 1), 0);
}

TEST(TripSeconds, IsNeverForWhatCannotMove) {
  EXPECT_EQ(TripSeconds(0, 0), 0);
  EXPECT_EQ(TripSeconds(1, 0), kNever);
  EXPECT_EQ(TripSeconds(1e12, 1e-300), kNever);
}

TEST(Toward, StaysOnTheShortestWay) {
  Random random(1);
  for (const Metric metric : {Metric::kEuclidean, Metric::kManhattan, Metric::kHaversine}) {
    for (int i = 0; i < 200; ++i) {
      const Location from{random.Uniform(-180, 180), random.Uniform(-90, 90)};
      const Location to{random.Uniform(-180, 180), random.Uniform(-90, 90)};
      const double whole = Distance(metric, from, to);
      const double part = random.Uniform(0, whole);
      const Location between = Toward(metric, from, to, part);
      EXPECT_NEAR(Distance(metric, from, between), part, 1e-9 * whole);
      EXPECT_NEAR(Distance(metric, between, to), whole - part, 1e-9 * whole);
    }
  }
}

}  // namespace
}  // namespace muster
