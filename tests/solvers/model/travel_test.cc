#include "gmock/gmock.h"
#include "solvers/base/random.h"
#include "solvers/travel/reach_index.h"
#include "solvers/travel/travel_times.h"

namespace muster {
namespace {

// p is at 0, q at 100 and r at 1000. From p the road to q takes 900 s, and there is none to r.
class ListedTimes : public testing::Test {
 protected:
  ListedTimes() {
    times.Apply(
        {.places = {{"p", {0}}, {"q", {100}}, {"r", {1000}}}, .times = {{"", "p", "q", 900}, {"", "p", "r", kNever}}});
    van = Traveller(Metric::kEuclidean, 10, times.TableOf(""));
  }
  Location At(const std::string& place) const { return *times.Resolve(std::nullopt, place); }

  TravelTimes times;
  Traveller van;
};

TEST_F(ListedTimes, BeatTheMetricInTheirOwnDirectionOnly) {
  EXPECT_EQ(van.Trip(At("p"), At("q")), 900);
  EXPECT_EQ(van.Trip(At("q"), At("p")), 10);
  EXPECT_EQ(van.Trip(At("p"), At("r")), kNever);
  EXPECT_EQ(van.Trip(Location{0}, At("r")), 100);
  EXPECT_EQ(van.Trip(std::nullopt, At("r")), 0);
}

TEST_F(ListedTimes, FollowAnAgentAlongItsTrip) {
  const Location third = van.Along(At("p"), At("q"), 300, 900);
  EXPECT_NEAR(third.x, 100.0 / 3, 1e-9);
  EXPECT_EQ(van.Trip(third, At("q")), 600);
  EXPECT_EQ(van.Trip(third, At("p")), 300);
  EXPECT_EQ(van.Trip(third, At("r")), kNever);
}

TEST_F(ListedTimes, StillApplyToAReportedPosition) {
  // 30 m from p it is 3 s nearer to q, or further off, with the same detour to make.
  EXPECT_EQ(van.Trip(van.Locate({30}, At("p"), std::nullopt, 0), At("q")), 897);
  EXPECT_EQ(van.Trip(van.Locate({-30}, At("p"), std::nullopt, 0), At("q")), 903);
  EXPECT_EQ(van.Trip(van.Locate({80}, At("p"), std::nullopt, 0), At("q")), 892);
  EXPECT_EQ(van.Trip(van.Locate({980}, At("p"), std::nullopt, 0), At("r")), kNever);
  // On its way to q, a quarter of the distance is a quarter of the time.
  EXPECT_EQ(van.Trip(van.Locate({75}, At("p"), At("q"), 0), At("q")), 225);
}

TEST_F(ListedTimes, KeepAPlaceAcrossTheRiverOutOfTheArrivalRadius) {
  EXPECT_FALSE(van.IsAt(At("p"), At("q"), 200));
  EXPECT_TRUE(van.IsAt({0}, At("q"), 200));
}

TEST(Traveller, TakesAsLongAsTheGreatCircle) {
  Random random(1);
  for (int i = 0; i < 1000; ++i) {
    const double reach = i % 2 == 0 ? 0.1 : 80;
    const Location from{random.Uniform(-90, 90), random.Uniform(-5, 5)};
    const Location to{from.x + random.Uniform(-reach, reach), from.y + random.Uniform(-reach, reach)};
    EXPECT_EQ(Traveller(Metric::kHaversine, 13, nullptr).Trip(from, to),
              std::ceil(Distance(Metric::kHaversine, from, to) / 13));
  }
}

TEST_F(ListedTimes, DecideWhoComesSoonest) {
  ReachIndex index(Metric::kEuclidean);
  index.Put(AgentIndex(0), At("p"), van);
  index.Put(AgentIndex(1), Location{5100}, van);
  index.Put(AgentIndex(2), Location{300}, {Metric::kEuclidean, 1, nullptr});
  index.Put(AgentIndex(3), Location{9100}, {Metric::kEuclidean, 100, nullptr});
  const auto soonest = [&index](const Location& place, size_t count) {
    std::vector<std::pair<size_t, double>> found;
    for (const auto& reach : index.Soonest(place, count, 0, [](AgentIndex) { return true; }))
      found.emplace_back(reach.agent.slot(), reach.seconds);
    return found;
  };
  using ::testing::ElementsAre;
  using ::testing::Pair;
  EXPECT_THAT(soonest(At("q"), 9), ElementsAre(Pair(3, 90), Pair(2, 200), Pair(1, 500), Pair(0, 900)));
  EXPECT_THAT(soonest(At("r"), 9), ElementsAre(Pair(3, 81), Pair(1, 410), Pair(2, 700)));
  index.Erase(AgentIndex(3));
  EXPECT_THAT(soonest(At("q"), 1), ElementsAre(Pair(2, 200)));
}

}  // namespace
}  // namespace muster
