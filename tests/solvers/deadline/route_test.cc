// One route alone, with figures that can be checked by hand. The agent starts at 0 and goes 1 a second.
#include "solvers/deadline/auto/route.h"

#include "gtest/gtest.h"

namespace muster::routes {
namespace {

constexpr Weights kByArrival = {.arrival = 1};

Waypoint At(double x) { return Waypoint::Of(Metric::kEuclidean, Location{x}); }

Stop StopAt(size_t task, double x, Time service, Time latest, uint8_t tier = 0) {
  return {.task = TaskIndex(task), .tier = tier, .place = At(x), .latest = latest, .service = service};
}

Route RouteOf(const std::vector<Stop>& stops, const Route::Start& start = {.place = At(0)}) {
  Route route;
  route.Reset(start);
  for (const Stop& stop : stops) route.Insert(route.stops().size(), stop);
  route.Retime();
  return route;
}

TEST(Route, TimesItsStopsAndTheirSlack) {
  const Route route = RouteOf({StopAt(0, 10, 5, 100), StopAt(1, 30, 5, 50)});
  EXPECT_EQ(route.stops()[1].arrival, 35);
  EXPECT_EQ(route.stops()[0].last_arrival, 25);
  EXPECT_EQ(route.Cost({.busy = 1, .arrival = 10}, 0), 40 + 10 * (10 + 35));
}

TEST(Route, FindsOnlyGapsThatKeepItsTierOnTime) {
  const Route route = RouteOf({StopAt(0, 10, 5, 100), StopAt(1, 30, 5, 50)});
  // On the way, 15 s of work just fit, and 16 do not.
  EXPECT_EQ(route.CheapestGap(StopAt(2, 20, 15, 30), kByArrival, true)->position, 1);
  EXPECT_FALSE(route.CheapestGap(StopAt(2, 20, 16, 30), kByArrival, true));
}

TEST(Route, PutsAHigherTierFirstWhateverBecomesLate) {
  const Route route = RouteOf({StopAt(0, 10, 5, 10, 5), StopAt(1, 30, 5, 35)});
  EXPECT_EQ(route.CheapestGap(StopAt(2, 500, 99, 999, 9), kByArrival, true)->position, 0);
  EXPECT_EQ(route.CheapestGap(StopAt(2, 500, 99, 999, 3), kByArrival, true)->position, 1);
  // A lower tier goes last, even where it would cost nothing on the way.
  EXPECT_EQ(RouteOf({StopAt(0, 10, 5, 99, 5)}).CheapestGap(StopAt(2, 5, 0, 99), kByArrival, true)->position, 1);
}

TEST(Route, GetsHomeFromWhereATaskWithoutAPlaceIsDone) {
  const Route route = RouteOf({StopAt(0, 100, 10, 100)}, {.place = At(0), .shift_end = 250, .base = At(0)});
  EXPECT_EQ(route.CheapestGap({.task = TaskIndex(1), .latest = 999, .service = 40}, kByArrival, true)->position, 1);
  EXPECT_FALSE(route.CheapestGap({.task = TaskIndex(1), .latest = 999, .service = 41}, kByArrival, true));
}

}  // namespace
}  // namespace muster::routes
