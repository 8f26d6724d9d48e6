// The paper's solvers, on its Table 1 and on problems small enough to check by hand.
#include "gmock/gmock.h"
#include "tests/solvers/growth/problems.h"
#include "tests/support/test_world.h"

namespace muster::growth {
namespace {

TEST(TableOne, IsReproduced) {
  for (const TableRow& row : TableOne()) {
    SCOPED_TRACE(row.name);
    if (row.name == "sigmoid") continue;  // Its figures do not follow from the printed curve.
    EXPECT_NEAR(Solved(row.problem, "all-on-one").objective, row.paper[2], 0.001 * row.paper[2]);
    EXPECT_NEAR(Solved(row.problem, "uniform").objective, row.paper[3], 0.001 * row.paper[3]);
    const double best = row.optimal.value_or(row.paper[0]);
    EXPECT_NEAR(Solved(row.problem, "binary-max-sum").objective, best, 0.005 * best);
  }
}

TEST(AllOnOne, TakesTheTasksInOrderOfArrival) {
  // "far" from 5 to 5 + 4 / 2, then back in 5 seconds.
  const RunResult result = Solved(
      Fires({EngineAt("a", 0), EngineAt("b", 0)}, {FireAt("far", 5, 4, 0), FireAt("near", 0, 2, 0)}), "all-on-one");
  EXPECT_THAT(result.assignments, testing::ElementsAre(Row("a", "far", 5, 7), Row("a", "near", 12, 13),
                                                       Row("b", "far", 5, 7), Row("b", "near", 12, 13)));
}

TEST(Uniform, MovesOnlyThoseThatATaskHasTooManyOf) {
  const auto engine = Settled(Fires({EngineAt("a", 9), EngineAt("b", 0), EngineAt("c", 0), EngineAt("d", 9)},
                                    {FireAt("west", 0, 50, 0.001), FireAt("east", 9, 50, 0.001)}),
                              "uniform");
  EXPECT_EQ(TaskOf(*engine, "a") + TaskOf(*engine, "b") + TaskOf(*engine, "d"), "eastwesteast");
  Answer(*engine, AddTask{FireAt("new", 5, 50, 0.001)});
  EXPECT_EQ(TaskOf(*engine, "d"), "new");
  EXPECT_EQ(engine->reassignments(), 1);
}

TEST(RtLff, GivesEachAgentToTheTaskThatWouldFinishLast) {
  // One each; then 90 / 1 and 90 / 2 are both later than 40 / 1.
  const auto engine = Settled(Fires({EngineAt("a", 0), EngineAt("b", 0), EngineAt("c", 0), EngineAt("d", 0)},
                                    {FireAt("small", 0, 40, 0), FireAt("large", 0, 90, 0)}),
                              "rt-lff");
  EXPECT_EQ(engine->world().allocation().crew(engine->world().problem().tasks.Find("large")).size(), 3);
}

TEST(RtLff, TakesAgentsForANewFireThatNeedsSeveral) {
  // It grows by 1.5, so one agent would not help.
  const auto engine =
      Settled(Fires({EngineAt("a", 0), EngineAt("b", 0), EngineAt("c", 0)}, {FireAt("old", 0, 100, 0.001)}), "rt-lff");
  Answer(*engine, AddTask{FireAt("new", 1, 150, 0.01)});
  EXPECT_EQ(engine->reassignments(), 2);
}

TEST(PaperSolvers, MoveAnAgentOnlyWhenTheGainOutweighsTheTrip) {
  for (const char* solver : {"rt-lff", "binary-max-sum"}) {
    for (const double distance : {1.0, 400.0}) {
      const auto engine = Settled(Fires({EngineAt("a", 0), EngineAt("b", 0)}, {FireAt("slow", 0, 100, 0.001)}), solver,
                                  solver[0] == 'b' ? Parameters{{"horizon", 200}, {"horizon_trips", 0}} : Parameters{});
      // "c" alone needs ln(2) / 0.005 = 139 seconds here.
      ASSERT_EQ(engine->Apply(
                    {.changes = {AddTask{FireAt("fast", distance, 100, 0.005)}, AddAgent{EngineAt("c", distance)}}}),
                absl::OkStatus());
      engine->Settle();
      EXPECT_EQ(TaskOf(*engine, "c"), "fast") << solver;
      EXPECT_EQ(engine->reassignments(), distance == 1 ? 1 : 0) << solver << " at " << distance;
    }
  }
}

TEST(BinaryMaxSum, CountsItsMessages) {
  // One agent and two tasks: 2 introductions and 2 terms, then for the standing choice and for the one iteration 2
  // bids, 2 offers and 2 reports. Its first choice, the nearest, is also its best, so the root has nothing to say.
  const auto engine = Settled(Fires({EngineAt("a", 0)}, {FireAt("near", 0, 9, 0.05), FireAt("far", 9, 9, 0.001)}),
                              "binary-max-sum", {{"iterations", 1}});
  EXPECT_EQ(TaskOf(*engine, "a"), "near");
  EXPECT_EQ(engine->traffic().messages, 4 + 2 * 6);
  EXPECT_EQ(engine->traffic().bytes, 2 * 21 + 2 * 16 + 2 * (2 * 17 + 2 * 16 + 2 * 17));
}

TEST(BinaryMaxSum, SendsTheStrongerAgentToTheFiercerFire) {
  for (const double rate : {0.25, 4.0}) {
    // Each is as near to one fire as to the other, and a fire with nobody would run away.
    const auto engine = Settled(Fires({EngineAt("a", 0, rate), EngineAt("b", 0)},
                                      {FireAt("mild", -1, 10, 0.01), FireAt("fierce", 1, 60, 0.01)}),
                                "binary-max-sum", {{"horizon", 300}});
    EXPECT_EQ(TaskOf(*engine, rate > 1 ? "a" : "b"), "fierce") << rate;
  }
}

}  // namespace
}  // namespace muster::growth
