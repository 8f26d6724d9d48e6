#include <algorithm>
#include <cmath>

#include "experiments/growth/live_fires.h"
#include "gmock/gmock.h"
#include "tests/solvers/growth/problems.h"
#include "tests/support/test_world.h"

namespace muster::growth {
namespace {

using ::testing::ElementsAre;

TEST(GrowthAuto, ReachesTheOptimaOfTableOneAndBeatsThePaperOnTheOtherRows) {
  for (const TableRow& row : TableOne()) {
    SCOPED_TRACE(row.name);
    const RunResult result = Solved(row.problem, "auto");
    EXPECT_EQ(result.traffic.messages, 0);
    EXPECT_GT(result.traffic.nccc, 0);
    EXPECT_LT(result.reassignments, 200);
    if (row.optimal) {
      EXPECT_NEAR(result.objective, *row.optimal, 0.0005 * *row.optimal);
      continue;
    }
    for (const char* solver : kPaperSolvers) EXPECT_LT(result.objective, Solved(row.problem, solver).objective);
  }
}

TEST(GrowthAuto, BeatsThePaperSolversWithTravel) {
  for (uint64_t seed = 0; seed < 4; ++seed) {
    const FireScenario scenario = MakeFires(
        {.agents = 10, .fires = 6, .side = 60, .mixed = seed % 2 == 1, .last_release = 300, .leavers = 1}, seed);
    const RunResult ours = RunFires(scenario, "auto", {{"effort", 100'000}}).value();
    EXPECT_EQ(ours.counts.tasks, 0);
    for (const char* solver : kPaperSolvers) {
      EXPECT_LE(ours.objective, RunFires(scenario, solver).value().objective) << solver << ", seed " << seed;
    }
  }
}

TEST(GrowthAuto, FinishesASmallFireOnTheWayToAFierceOne) {
  // The stop takes a second, in which "fierce" grows by about 0.1. Coming back would leave "small" growing by 0.01
  // for 50.
  const RunResult result =
      Solved(Fires({EngineAt("a", 0)}, {FireAt("fierce", 20, 8, 0.01), FireAt("small", 1, 0.9, 0.01)}), "auto");
  EXPECT_THAT(result.assignments, ElementsAre(Row("a", "small", 1, 2), Row("a", "fierce", 21, 32)));
}

TEST(GrowthAuto, SavesTwoFiresAtThePriceOfOne) {
  // Each needs both agents, and is beyond them at a cost of 200. "west" gets there in ln(200 / 150) / 0.01 = 29
  // seconds, and takes long. The others last 160, so there is time for both of them, but not after "west".
  const RunResult result =
      Solved(Fires({EngineAt("a", 0), EngineAt("b", 0)},
                   {FireAt("west", -1, 150, 0.01), FireAt("east", 50, 40, 0.01), FireAt("beyond", 60, 40, 0.01)}),
             "auto");
  EXPECT_THAT(result.uncontainable, ElementsAre("west"));
  EXPECT_EQ(result.counts.completed, 2);
}

TEST(GrowthAuto, GathersAsLargeATeamAsAFireNeeds) {
  ProblemSpec problem = Fires({}, {});
  for (int i = 0; i < 200; ++i) problem.agents.push_back(EngineAt(std::to_string(i), i % 7));
  const std::unique_ptr<Engine> engine = Settled(problem, "auto", {{"effort", 0}});
  Answer(*engine, AddTask{FireAt("blaze", 3, 15'000, 0.01)});  // It grows by 150.
  Answer(*engine, AdvanceClock{.seconds = 1000});
  EXPECT_EQ(engine->world().history().completed, 1);
}

TEST(GrowthAuto, PublishesItsRepairBeforeItImproves) {
  const std::unique_ptr<Engine> engine = Settled(Fires({EngineAt("a", 0)}, {}), "auto");
  ASSERT_EQ(engine->Apply({.changes = {AddTask{FireAt("new", 5, 9, 0.01)}}}), absl::OkStatus());
  Budget budget;
  engine->Step(budget);
  EXPECT_EQ(TaskOf(*engine, "a"), "new");
  EXPECT_TRUE(engine->caught_up() && !engine->idle());
}

TEST(GrowthAuto, MovesAnAgentOnlyForMoreThanItsReluctance) {
  for (const double cost : {0.1, 500.0}) {
    const auto engine =
        Settled(Fires({EngineAt("a", 0)}, {FireAt("slow", 0, 50, 0.001)}), "auto", {{"reluctance", cost}});
    // Waiting 51 seconds would add about 10 (e^0.51 - 1) = 7 to "fast". Going at once, it grows by 0.8, which
    // is 7% of the work there. So the trip of 2 costs 0.015, or 75.
    Answer(*engine, AddTask{FireAt("fast", 2, 10, 0.01)});
    EXPECT_EQ(TaskOf(*engine, "a"), cost < 1 ? "fast" : "slow");
    EXPECT_EQ(engine->world().Objective(), 0);
  }
}

TEST(GrowthAuto, TakesAgentsFromWhereTheyHardlyMatter) {
  // All the growth here is less than a hundredth of what one agent could do in the trip of 10.
  const auto engine = Settled(Fires({EngineAt("a", 0)}, {FireAt("embers", 0, 50, 1e-7)}), "auto");
  Answer(*engine, AddTask{FireAt("new", 10, 10, 1e-4)});
  EXPECT_EQ(TaskOf(*engine, "a"), "new");
}

TEST(GrowthAuto, SendsEverySpareAgentThatCanHelpToANewFire) {
  ProblemSpec problem = Fires({}, {});
  for (int i = 0; i < 60; ++i) problem.agents.push_back(EngineAt(std::to_string(i), 1 + i % 6));
  const std::unique_ptr<Engine> engine = Settled(problem, "auto");
  Answer(*engine, AddTask{FireAt("new", 0, 1000, 1e-4)});  // All are there after 6 of about 20 seconds.
  EXPECT_EQ(engine->world().allocation().crew(engine->world().problem().tasks.Find("new")).size(), 60);
}

TEST(GrowthAuto, DoesNotThrashOnNoisyReports) {
  const auto engine = Settled(Fires({EngineAt("a", 0), EngineAt("b", 0), EngineAt("c", 0)},
                                    {FireAt("west", -30, 300, 0.001), FireAt("east", 30, 300, 0.001)}),
                              "auto", {{"effort", 20'000}});
  const World& world = engine->world();
  Random random(1);
  for (int report = 0; report < 60; ++report) {
    const char* id = report % 2 == 0 ? "west" : "east";
    const double cost = world.Remaining(world.problem().tasks.Find(id)) * random.Uniform(0.97, 1.03);
    Answer(*engine, UpdateTask{{.id = id, .workload = cost}, {TaskField::kWorkload}});
    Answer(*engine, AdvanceClock{.seconds = 2, .relative = true});
  }
  EXPECT_LE(engine->reassignments(), 1);
}

TEST(GrowthAuto, BoundsTheGrowthOfEverySolver) {
  // Level growth goes on for at least the 1600 / 2 seconds that the fleet needs.
  const TaskSpec level{.id = "t", .workload = 1600, .growth = {.coefficient = 0.25}};
  EXPECT_NEAR(Solved(Fires({EngineAt("a", 0, 2)}, {level}), "auto").bound.value_or(0), 0.25 * 1600 / 2, 1e-3);

  for (uint64_t seed = 0; seed < 40; ++seed) {
    const FireShape shape{.agents = 4,
                          .fires = 1 + seed % 4,
                          .side = static_cast<double>(seed % 3 * 5),
                          .mixed = true,
                          .fierceness = 0.05};
    const ProblemSpec problem = MakeFires(shape, seed).problem;
    const RunResult ours = Solved(problem, "auto", {{"effort", 20'000}});
    ASSERT_TRUE(ours.bound) << seed;
    EXPECT_LE(*ours.bound, std::min(ours.objective, Solved(problem, "all-on-one").objective)) << seed;
  }
}

TEST(GrowthAuto, KeepsItsBoundTrueUnderChanges) {
  const FireShape shape{.agents = 4, .fires = 3, .side = 0, .fierceness = 0.05};
  for (uint64_t seed = 0; seed < 10; ++seed) {
    const auto engine = Settled(MakeFires(shape, seed).problem, "auto", {{"effort", 5000}});
    FireChanges changes(shape, seed);
    for (int change = 0; change < 20; ++change) Answer(*engine, changes.Next(engine->world()));
    const double bound = engine->Bound().value_or(0);
    Answer(*engine, AdvanceClock{.seconds = 100'000});
    EXPECT_LE(bound, engine->world().Objective()) << seed;
    EXPECT_GT(bound, 0.6 * engine->world().Objective()) << seed;
  }
}

TEST(GrowthAuto, AThousandChangesLeaveItAsGoodAsAFreshSolve) {
  for (uint64_t seed = 0; seed < 2; ++seed) {
    const FireShape shape{.agents = 5, .fires = 4, .side = 50, .mixed = seed == 1, .fierceness = 0.4};
    const Drift drift = MeasureDrift(shape, 1000, seed, {{"effort", 40'000}}).value();
    EXPECT_GT(drift.fresh, 0);
    EXPECT_LE(drift.live, 1.005 * drift.fresh) << seed;
  }
}

}  // namespace
}  // namespace muster::growth
