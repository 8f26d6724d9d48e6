// What a dispatcher expects of a plan.
#include "tests/solvers/dispatch/scenarios/street.h"

namespace muster {
namespace {

TEST(DispatchPlanning, EveryNamedCapacityHolds) {
  const std::string cab = "capacities { key: 'seats' value: 3 } capacities { key: 'chairs' value: 1 }";
  const auto ride = [](const char* id, int x, const char* load) {
    return TaskAt(id, x, absl::StrCat("drop_off { location { x: 100 } } loads { key: '", load, "' value: 1 }"));
  };
  EXPECT_THAT(Street(AgentAt("cab", 0, cab) + ride("x", 10, "chairs") + ride("y", 20, "seats")).Plan(),
              testing::StartsWith("cab: x@10-10 y@20-20 "));
  EXPECT_EQ(Street(AgentAt("cab", 0, cab) + ride("x", 10, "chairs") + ride("y", 20, "chairs")).Plan(),
            "cab: x@10-10 x>@100-100 y@180-180 y>@260-260");
}

TEST(DispatchPlanning, ADropOffIsAtTheBestOfItsPlaces) {
  Street street(AgentAt("a", 0) +
                TaskAt("x", 50, "drop_off { location { x: 0 } alternatives { x: 30 } alternatives { x: 80 } }"));
  EXPECT_EQ(street.Plan(), "a: x@50-50 x>@70-70/0");
  // The further one is on the way to the next call.
  EXPECT_EQ(street.RunTo(55).Add(At("y", 200, "windows { earliest: 210 latest: 215 }")).Plan(),
            "a: x>@90-90/1 y@210-210");
}

TEST(DispatchPlanning, BalanceSharesNineOrdersAmongThreeRobots) {
  std::string problem = AgentAt("r1", 0) + AgentAt("r2", 0) + AgentAt("r3", 0);
  for (int i = 0; i < 9; ++i) problem += TaskAt(absl::StrCat("o", i), 10, "duration: 60");
  const auto shares = [&problem](const char* balance) {
    const Street street(absl::StrCat("config { costs { wait: 0 balance: ", balance, " } }", problem));
    std::vector<size_t> counts;
    for (const AgentIndex agent : street.world().problem().agents)
      counts.push_back(street.world().allocation().stays(agent).size());
    return counts;
  };
  EXPECT_THAT(shares("0"), testing::UnorderedElementsAre(9, 0, 0));
  EXPECT_THAT(shares("1"), testing::ElementsAre(3, 3, 3));
}

TEST(DispatchPlanning, ThePreferredAgentGoesWheneverItFits) {
  Street street(AgentAt("near", 90) + AgentAt("usual", 0) +
                TaskAt("x", 100, "preferred_agent: 'usual' windows { latest: 120 }"));
  EXPECT_EQ(street.Plan(), "usual: x@100-100");
  EXPECT_EQ(street.Tell(At("usual", -50)).Plan(), "near: x@10-10");
  EXPECT_EQ(street.Tell(At("usual", 0)).Plan(), "usual: x@100-100");
}

TEST(DispatchPlanning, APreferenceDoesNotDelayAHigherTier) {
  Street street(AgentAt("usual", 0, "skills { key: 'medic' }") + AgentAt("other", 0) +
                TaskAt("urgent", 50, "tier: 1 duration: 100 skills { name: 'medic' }"));
  street.Add(At("x", -20, "preferred_agent: 'usual' windows { latest: 30 }"));
  EXPECT_EQ(street.Plan(), "other: x@20-20; usual: urgent@50-150");
}

TEST(DispatchPlanning, APartOfACrewGoesWhenTheRestWouldDelayAHigherTier) {
  Street street(AgentAt("busy", 0, "skills { key: 'medic' }") + AgentAt("idle", 0) +
                TaskAt("urgent", 50, "tier: 1 duration: 100 skills { name: 'medic' }"));
  street.Add(At("x", -20, "needs { count: 2 } windows { latest: 30 }"));
  EXPECT_EQ(street.Plan(), "busy: urgent@50-150; idle: x@20-20");
}

TEST(DispatchPlanning, ARouteBeginsWithItsFirstStops) {
  Street street(AgentAt("a", 0, "first_stops: ['far', 'near']") + TaskAt("near", 10) + TaskAt("far", 50) +
                TaskAt("free", 5));
  EXPECT_EQ(street.Plan(), "a: far@50-50 near@90-90 free@95-95");
  EXPECT_EQ(street.Add(At("urgent", 60, "tier: 9")).Routes(), "a: far near urgent free");
  street.RunTo(60).Restart();
  EXPECT_THAT(street.world().Describe().agents[0].first_stops, testing::ElementsAre("near"));
}

TEST(DispatchPlanning, AFirstStopThatIsAfterAnotherTaskWaitsForIt) {
  Street street(AgentAt("a", 0, "first_stops: 'y'") + TaskAt("x", 10, "duration: 5") +
                TaskAt("y", 20, "after { task: 'x' }"));
  street.Restart();
  EXPECT_EQ(street.Plan(), "a: x@10-15 y@25-25");
}

TEST(DispatchPlanning, AStartingPlanIsKeptUntilThereIsABetterOne) {
  const std::string problem = AgentAt("a", 0) + TaskAt("x", 10) + TaskAt("y", 20) + TaskAt("z", 30) +
                              "routes { agent: 'a' stops: ['z', 'x', 'y'] }";
  const Street unimproved("config { parameters { key: 'effort' value: 0 } }" + problem);
  EXPECT_EQ(unimproved.Plan(), "a: z@30-30 x@50-50 y@60-60");
  EXPECT_EQ(Street("config { switching_cost: 0 }" + problem).Plan(), "a: x@10-10 y@20-20 z@30-30");
}

TEST(DispatchPlanning, TheResultIsNeverWorseThanTheStartingPlan) {
  // Each agent has a row of 12 calls to itself. A search of almost no steps would not find that.
  std::string problem = "config { costs { wait: 0 travel: 1 } parameters { key: 'effort' value: 0.01 } }";
  for (int row = 0; row < 3; ++row) {
    std::string stops;
    for (int i = 1; i <= 12; ++i) {
      absl::StrAppend(&problem, " tasks { id: 't", row, i, "' location { x: ", 10 * i, " y: ", 15 * row, " } }");
      absl::StrAppend(&stops, " stops: 't", row, i, "'");
    }
    absl::StrAppend(&problem, " agents { id: 'a", row, "' location { y: ", 15 * row, " } } routes { agent: 'a", row,
                    "'", stops, " }");
  }
  const Street street(problem);
  EXPECT_EQ(street.world().Count().unassigned, 0);
  EXPECT_LE(street.world().Objective(), 3 * 120);
}

TEST(DispatchPlanning, OnlyAClearGainTurnsAnAgentRound) {
  const auto after_arrival_at = [](int x, const char* config) {
    Street street(config + AgentAt("a", 0) + TaskAt("x", 200));
    return street.RunTo(10).Do("add_agent { agent {" + At("b", x) + "} }").Routes();
  };
  EXPECT_EQ(after_arrival_at(15, ""), "a: x");
  EXPECT_EQ(after_arrival_at(150, ""), "b: x");
  EXPECT_EQ(after_arrival_at(15, "config { switching_cost: 0 }"), "b: x");
  EXPECT_EQ(after_arrival_at(150, "config { switching_cost: 1000 }"), "a: x");
}

TEST(DispatchPlanning, AnOptionalTaskIsServedOnlyIfThatIsCheaper) {
  // 100 s of waiting and 10 for the trip.
  EXPECT_EQ(Street(AgentAt("a", 0) + TaskAt("x", 100, "costs { drop: 111 }")).Routes(), "a: x");
  const Street street(AgentAt("a", 0) + TaskAt("x", 100, "costs { drop: 109 }"));
  EXPECT_EQ(street.Routes(), "");
  EXPECT_EQ(street.world().Objective(), 109);
}

TEST(DispatchPlanning, NearestSendsTheClosestIdleAgentToTheHighestTierFirst) {
  const Street street("config { solver: 'nearest' }" + AgentAt("a", 0) + AgentAt("b", 100) + TaskAt("old", 10) +
                      TaskAt("new", 5) + TaskAt("urgent", 20, "tier: 1"));
  EXPECT_EQ(street.Plan(), "a: urgent@20-20; b: old@90-90");
}

TEST(DispatchPlanning, AnUnassignedTaskCanGoWhileTheSolverImproves) {
  Street street(AgentAt("a", 0) + TaskAt("x", 10) + TaskAt("y", 20));
  street.Hurry();
  street.Add(At("z", 30, "skills { name: 'gas' }")).Do("remove_task { id: 'z' }").RunTo(1);
  EXPECT_EQ(street.Plan(), "a: x@10-10 y@20-20");
}

TEST(DispatchPlanning, LagsThatSettleSlowlyDoNotStopTheSolver) {
  // The break does not fit between x and y, and pushes them on 11 s at a time until both come after it.
  Street street(TaskAt("x", 0, "duration: 21 windows { earliest: 17 }") +
                TaskAt("y", 30, "after { task: 'x' max_lag: 51 }"));
  street.Do("add_agent { agent { id: 'a' breaks { earliest: 50 latest: 66 duration: 11 } } }");
  EXPECT_THAT(street.Routes(), testing::HasSubstr("x"));
}

TEST(DispatchPlanning, TasksWaitForTheFirstAgent) {
  Street street(TaskAt("x", 10));
  EXPECT_EQ(street.Do("add_agent { agent {" + At("a", 0) + "} }").Plan(), "a: x@10-10");
}

}  // namespace
}  // namespace muster
