#include "solvers/dispatch/route/cost.h"

#include "gtest/gtest.h"

namespace muster::dispatch {
namespace {

TEST(StartCost, ChargesWaitingAndFromTheSecondAfterTheTargetLateness) {
  const TimeCosts costs{.wait = 2, .late = 10, .miss = 500, .since = 100, .target = 160};
  EXPECT_EQ(StartCost(costs, 100), 0);
  EXPECT_EQ(StartCost(costs, 160), 2 * 60);
  EXPECT_EQ(StartCost(costs, 161), 2 * 61 + 10 + 500);
  EXPECT_EQ(StartCost(costs, 200), 2 * 100 + 10 * 40 + 500);
}

TEST(BalanceCost, IsTheGrowthOfTheSquareOfTheBusyTime) {
  EXPECT_DOUBLE_EQ(BalanceCost(1, 0, 3600), 3600);
  EXPECT_DOUBLE_EQ(BalanceCost(2, 60, 120), 2.0 * (180 * 180 - 60 * 60) / 3600);
}

TEST(VehicleCost, ChargesTheUseOfAVehicleOnce) {
  Vehicle vehicle{.travel_cost = 0.5, .use_cost = 100, .balance_cost = 36};
  // 40 s of driving cost 20, and 100 busy seconds 36 * 100^2 / 3600 = 100.
  EXPECT_DOUBLE_EQ(VehicleCost(vehicle, true, 40, 60), 20 + 100 + 100);
  EXPECT_DOUBLE_EQ(VehicleCost(vehicle, false, 0, 0), 0);
  vehicle.has_served = true;
  vehicle.busy_before = 100;
  EXPECT_DOUBLE_EQ(VehicleCost(vehicle, true, 40, 60), 20 + (400 - 100));
}

TEST(Score, AnEmptyPlaceOutweighsAnyCostOfItsTierAndAllOfALowerOne) {
  Score change;
  change.empty[2] = -1;
  change.cost[2] = 1e12;
  change.empty[1] = 50;
  EXPECT_TRUE(change.IsGain());
  EXPECT_FALSE(change.LosesWork());
  change.cost[3] = 0.5;
  EXPECT_FALSE(change.IsGain());
  change.unkept = -1;
  EXPECT_TRUE(change.IsGain());
}

TEST(Score, OnlyCostsGetAnAllowance) {
  Score change;
  EXPECT_FALSE(change.IsGain());
  change.cost[0] = 4;
  EXPECT_TRUE(change.IsBelow(5));
  EXPECT_FALSE(change.IsBelow(3));
  change.empty[0] = 1;
  EXPECT_FALSE(change.IsBelow(1e9));
  EXPECT_TRUE(change.LosesWork());
}

}  // namespace
}  // namespace muster::dispatch
