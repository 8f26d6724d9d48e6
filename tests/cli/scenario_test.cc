#include "cli/records/scenario.h"

#include <set>
#include <string>
#include <vector>

#include "cli/records/city.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace muster {
namespace {

std::vector<double> WorkloadsOf(const City& city, const ScenarioOptions& options) {
  std::vector<double> workloads;
  for (const auto& call : MakeScenario(city.incidents, {}, options).calls) workloads.push_back(call.workload);
  return workloads;
}

TEST(Scenario, ADeadlineIsTheCallTimeAndTheTargetAndTheWorkload) {
  const Scenario scenario = MakeScenario({{.id = "a", .call_time = 1000, .workload = 45}}, {}, {});
  ASSERT_EQ(scenario.calls.size(), 1);
  EXPECT_EQ(scenario.calls[0].release, 1000);
  EXPECT_EQ(scenario.calls[0].deadline, 1645);  // 1000 + 600 + 45
}

TEST(Scenario, DrawsWorkloadsFromTheWholeRangeByTheSeedAlone) {
  const City city = GenerateCity(100, 30, 0);
  const std::vector<double> drawn = WorkloadsOf(city, {.least_workload = 5, .most_workload = 7});
  EXPECT_THAT(std::set(drawn.begin(), drawn.end()), testing::ElementsAre(5, 6, 7));
  EXPECT_EQ(drawn, WorkloadsOf(city, {.least_workload = 5, .most_workload = 7, .agents = 3}));
  EXPECT_NE(drawn, WorkloadsOf(city, {.least_workload = 5, .most_workload = 7, .seed = 1}));
}

TEST(Scenario, DealsTheFleetOverTheStationsWithDistinctIds) {
  const std::vector<Station> stations = {{"a", {1, 1}}, {"b", {2, 2}}, {"a", {3, 3}}};
  using testing::FieldsAre;
  EXPECT_THAT(MakeScenario({{}}, stations, {.agents = 4, .speed = 9}).fleet,
              testing::ElementsAre(FieldsAre("a-1", GeoPoint{1, 1}, 9), FieldsAre("b-1", GeoPoint{2, 2}, 9),
                                   FieldsAre("a-2", GeoPoint{3, 3}, 9), FieldsAre("a-3", GeoPoint{1, 1}, 9)));
}

TEST(Scenario, WithoutStationsUsesEveryIncidentsPlaceBeforeAnyTwice) {
  const std::vector<Incident> incidents = {{.location = {1, 0}}, {.location = {2, 0}}, {.location = {3, 0}}};
  std::multiset<double> latitudes;
  for (const auto& vehicle : MakeScenario(incidents, {}, {.agents = 6}).fleet) {
    latitudes.insert(vehicle.location.latitude);
  }
  EXPECT_THAT(latitudes, testing::ElementsAre(1, 1, 2, 2, 3, 3));
}

TEST(City, CallsComeInOrderAtTheMeanGap) {
  const City city = GenerateCity(2500, 30, 4);
  for (size_t i = 1; i < city.incidents.size(); ++i) {
    ASSERT_LE(city.incidents[i - 1].call_time, city.incidents[i].call_time);
  }
  // The sum of 2,500 gaps has mean 75,000 and deviation 30 * sqrt(2500) = 1,500.
  EXPECT_NEAR(static_cast<double>(city.incidents.back().call_time - city.incidents.front().call_time), 75000, 6000);
}

}  // namespace
}  // namespace muster
