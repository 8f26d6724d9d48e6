// What the caller reports beats what was estimated, and noise in it moves nobody.
#include "absl/strings/str_format.h"
#include "solvers/base/random.h"
#include "tests/solvers/controls/street.h"

namespace muster::street {
namespace {

class TimedSolver : public testing::TestWithParam<const SolverType*> {
 protected:
  static Desk Start(const std::string& problem) { return {*GetParam(), problem}; }
};

INSTANTIATE_TEST_SUITE_P(All, TimedSolver, testing::ValuesIn(SolversOf({Model::kDeadline, Model::kGrowth})),
                         TestNameOf);

Assignment FirstRow(const Desk& desk) { return desk.world().allocation().Assignments().at(0); }
double WorkLeft(const Desk& desk) { return desk.world().Describe().tasks.at(0).workload; }

TEST_P(TimedSolver, ReplacesAnAgentThatFailsAfterTheEstimatedEnd) {
  for (const char* failure : {"advance_clock { to: 60 }", "remove_agent { id: 'r1' }",
                              "update_agent { agent { id: 'r1' unavailable: true } }"}) {
    // r1 is due to end at 25, and falls silent at 40.
    Desk desk = Start(kReported + Unit("r1", 0, "max_silence: 40") + Job("t", 100, "workload: 15"));
    EXPECT_EQ(desk.Do(To(30)).Do(Add(Unit("r2", 1000))).Pairs(), "r1:t");
    EXPECT_EQ(desk.Do(failure).Pairs(), "r2:t") << failure;
    EXPECT_EQ(desk.Do(To(5000)).Pairs(), "r2:t") << failure;
    EXPECT_EQ(desk.Do("complete_task { id: 't' }").world().Count().completed, 1);
  }
}

// Format 1 kept such a task awaiting a report from nobody.
TEST_P(TimedSolver, ReopensAStoredTaskWhoseAgentsHaveGone) {
  Desk desk = Start(kReported + Unit("r1", 0) + Job("t", 100, "workload: 15"));
  SavedWorld saved = desk.Do(To(30)).Do(Add(Unit("r2", 1000))).world().Save();
  saved.agents.items.erase(saved.agents.items.begin());
  saved.assignments.clear();
  const auto engine = *Engine::Restore(saved, {.caught_up = true}, {}, true);
  ASSERT_TRUE(engine->Apply({{AdvanceClock{31}}}).ok());
  engine->Settle();
  ASSERT_EQ(engine->world().allocation().Assignments().size(), 1);
  EXPECT_EQ(engine->world().allocation().Assignments()[0].agent, "r2");
}

TEST_P(TimedSolver, BelievesAPositionReportOverAnEstimatedArrival) {
  // It should have been there at 200, and done at 260.
  for (const int time : {205, 300}) {
    Desk desk = Start(kReported + Unit("a", 0) + Job("t", 2000, "workload: 60"));
    desk.Do(To(time)).Do(Report("a", 0));
    EXPECT_EQ(FirstRow(desk).start, time + 200);
    EXPECT_NEAR(WorkLeft(desk), 60, 1e-9);
    desk.Do(To(600)).Do("complete_task { id: 't' }");
    EXPECT_EQ(desk.engine().world().TakeOutcomes().at(0).first_arrival, time + 200);
  }
}

TEST_P(TimedSolver, TravelsToATaskThatMovesWhileItAwaitsItsReport) {
  for (const char* work : {"", "workload: 50"}) {
    Desk desk = Start(kReported + Unit("a", 0) + Job("t", 100, "workload: 15"));
    desk.Do(To(30)).Do(absl::StrCat("update_task { task { id: 't' location { x: 5100 } ", work, " } }"));
    EXPECT_EQ(FirstRow(desk).start, 30 + 500) << work;
  }
}

TEST_P(TimedSolver, KeepsTheWorkOfAnAgentThatWasSeenThere) {
  Desk desk = Start(Unit("a", 0) + Job("t", 2000, "workload: 600"));
  desk.Do(To(210)).Do(Report("a", 2000)).Do(To(300)).Do(Report("a", 1500));
  EXPECT_EQ(FirstRow(desk).start, 350);
  EXPECT_NEAR(WorkLeft(desk), 500, 1e-9);
}

TEST_P(TimedSolver, TakesAReportWithinTheRadiusForAnArrival) {
  Desk desk = Start("config { arrival_radius: 50 } " + Unit("a", 0) + Job("t", 2000, "workload: 600"));
  EXPECT_EQ(FirstRow(desk.Do(To(100)).Do(Report("a", 1940))).start, 106);
  EXPECT_EQ(FirstRow(desk.Do(Report("a", 1960))).start, 100);
  EXPECT_EQ(FirstRow(desk.Do(To(150)).Do(Report("a", 2000, 45))).start, 100);
}

TEST_P(TimedSolver, LetsAWalkerWorkThroughGpsNoise) {
  Desk desk = Start(
      "config { metric: METRIC_HAVERSINE } agents { id: 'a' location { latitude: 51.5 } speed: 1.4 } "
      "tasks { id: 't' location { latitude: 51.5 } workload: 300 }");
  Random random(1);
  for (int time = 2; time <= 300; time += 2) {  // 5.5 m each way.
    desk.Do(To(time)).Do(
        absl::StrFormat("update_agent { agent { id: 'a' location { latitude: %.8f longitude: %.8f } } }",
                        random.Normal(51.5, 5e-5), random.Normal(0, 8e-5)));
  }
  EXPECT_EQ(desk.world().Count().completed, 1);
}

TEST_P(TimedSolver, LosesLittleWorkToOneBadFix) {
  Desk desk = Start("config { arrival_radius: 50 } " + Unit("a", 0) + Job("t", 1000, "workload: 1800"));
  // It has worked since 100, and is now 6 s away.
  EXPECT_NEAR(WorkLeft(desk.Do(To(1000)).Do(Report("a", 1060))), 906, 1e-9);
  EXPECT_EQ(FirstRow(desk.Do(To(1002)).Do(Report("a", 1000))).start, 1002);
}

TEST_P(TimedSolver, FinishesWorkFromAVanParkedOutsideTheRadius) {
  for (const auto& [radius, offset] : {std::pair(50, 70), {0, 15}}) {
    Desk desk = Start(absl::StrCat("config { arrival_radius: ", radius, " } ") + Unit("a", 0) +
                      Job("t", 1000, "workload: 300"));
    for (int time = 120; time <= 540; time += 60) desk.Do(To(time)).Do(Report("a", 1000, offset));
    EXPECT_EQ(desk.world().Count().completed, 1) << offset;
  }
}

TEST(Overrun, HandsALaterTaskOverWhileAnotherCanStillDoIt) {
  Desk desk(AutoOf(Model::kDeadline), kReported + Unit("near", 0) + Job("now", 0, "workload: 1800 deadline: 2400") +
                                          Job("next", 100, "workload: 600 deadline: 3000"));
  desk.Do(To(1500)).Do(Add(Unit("far", 5000)));
  // The other van needs 490 + 600 s, so it has to leave by 1910, and goes a minute before.
  EXPECT_EQ(CrewOf(desk.Do(To(1849)), "next"), "near");
  EXPECT_EQ(desk.Do(To(1860)).Pairs(true), "far:next@2340-2940 near:now@0-1800");
}

TEST(Overrun, KeepsNoHigherTierWaiting) {
  Desk desk(AutoOf(Model::kDeadline), kReported + Unit("a", 0) + Unit("b", 3000) + Job("low", 0, "workload: 600"));
  desk.Do(To(605)).Do(Add(Job("arrest", 100, "workload: 300 deadline: 1300 tier: 9")));
  EXPECT_EQ(CrewOf(desk.Do(Add(Job("cat", 3100, "workload: 2000"))), "arrest"), "b");
  // The overrun ends after all, and that crew is far nearer.
  EXPECT_EQ(CrewOf(desk.Do(To(610)).Do("complete_task { id: 'low' }"), "arrest"), "a");
}

TEST(Overrun, RetimesTheDayAndGivesItAwayOnlyOnceAnotherIsSooner) {
  Desk desk(AutoOf(Model::kDeadline), kReported + Unit("near", 0) + Unit("far", 39000) +
                                          Job("now", 0, "workload: 1800 deadline: 2400") +
                                          Job("next", 100, "workload: 600 deadline: 30000"));
  // After 10 s it is expected to leave 24 s late.
  EXPECT_EQ(desk.Do(To(1810)).Pairs(true), "near:now@0-1800 near:next@1834-2434");
  // The other van needs 3,890 s. After an overrun of 1,100 s this one is expected to need 1,972 more, and after 4,096 s
  // another 8,192.
  EXPECT_EQ(CrewOf(desk.Do(To(1800 + 1100)), "next"), "near");
  EXPECT_EQ(CrewOf(desk.Do(To(1800 + 4096)), "next"), "far");
}

TEST(Overrun, RetimesABackupThatIsStillOnItsWay) {
  Desk desk(AutoOf(Model::kDeadline), kReported + Unit("a", 0) + Job("t", 0, "workload: 100"));
  desk.Do(To(150)).Do(Add(Unit("b", 1000))).Do(Pair("b", "t", "PINNED")).Do(To(160)).Do(Report("b", 2000));
  EXPECT_THAT(desk.Pairs(true), testing::HasSubstr("b:t@360"));
}

TEST(Overrun, EndsWithTheReport) {
  Desk desk(AutoOf(Model::kDeadline), kReported + Unit("a", 0) + Job("now", 0, "workload: 100 deadline: 105") +
                                          Job("next", 100, "workload: 600"));
  EXPECT_EQ(desk.Do(To(300)).Pairs(), "a:now a:next");
  EXPECT_EQ(desk.Do("complete_task { id: 'now' }").Pairs(true), "a:next@310-910");
  EXPECT_EQ(desk.world().Count().expired, 1);
}

TEST(PositionReport, OpensNoRoadToAnIsland) {
  for (const Model model : kPaperModels) {
    Desk desk(AutoOf(model), Place("depot", 0) + Place("island", 500) + Road("depot", "island", -1) +
                                 "agents { id: 'truck' location { place: 'depot' } speed: 10 } "
                                 "tasks { id: 'isle' location { place: 'island' } " +
                                 Work(model) + "}");
    for (const int x : {3, 40, 400})
      EXPECT_EQ(desk.Do(Report("truck", x)).Pairs(), "") << ModelName(model) << " at " << x;
    EXPECT_THAT(desk.Try(Report("truck", 300) + "} changes {" + Pair("truck", "isle", "PINNED")).message(),
                testing::HasSubstr("cannot reach"));
  }
}

TEST(PositionReport, KeepsTheListedTimeOfATrip) {
  Desk desk(AutoOf(Model::kDeadline), kReported + Place("depot", 0) + Place("docks", 1000) +
                                          Road("depot", "docks", 900) +
                                          "agents { id: 'a' location { place: 'depot' } speed: 10 } "
                                          "tasks { id: 't' location { place: 'docks' } workload: 60 }");
  EXPECT_EQ(FirstRow(desk.Do(Report("a", 3))).start, 900);
  EXPECT_EQ(FirstRow(desk.Do(To(100)).Do(Report("a", 500))).start, 100 + 450);
  // It was taken to have arrived, but is back at the depot.
  EXPECT_EQ(FirstRow(desk.Do(To(600)).Do(Report("a", 0))).start, 600 + 900);
}

TEST(PositionReport, KeepsToTheScheduleOnADetour) {
  // The road runs 4,400 m east, over a bridge, and back.
  Desk desk(AutoOf(Model::kDeadline), kReported + Place("depot", 0) + "places { id: 'call' location { y: 200 } } " +
                                          Road("depot", "call", 900) +
                                          "agents { id: 'a' location { place: 'depot' } speed: 10 } "
                                          "tasks { id: 't' location { place: 'call' } workload: 100 deadline: 1200 }");
  for (int time = 60; time < 900; time += 60) {
    desk.Do(To(time)).Do(time < 440 ? Report("a", 10 * time) : Report("a", 9000 - 10 * time, 200));
    EXPECT_EQ(FirstRow(desk).start, 900) << time;
  }
}

TEST(PositionReport, SendsNobodyBackThroughTheDepot) {
  for (const Model model : kPaperModels) {
    Desk desk(AutoOf(model), Place("depot", 0) + Place("call", 8000) + Place("other", 15000) +
                                 Road("depot", "call", 800) + Road("other", "call", 700) +
                                 "agents { id: 'a' location { place: 'depot' } speed: 10 } "
                                 "agents { id: 'b' location { place: 'other' } speed: 10 } ");
    desk.Do(Report("a", 3900)).Do("add_task { task { id: 't' location { place: 'call' } " + Work(model) + "} }");
    EXPECT_THAT(desk.Pairs(), testing::StartsWith("a:t")) << ModelName(model);
  }
}

TEST(PositionReport, OfANewAgentAtADepotHasItsListedTimes) {
  Desk desk(AutoOf(Model::kDeadline), Place("depot", 0) + Place("island", 500) + Road("depot", "island", -1) +
                                          Unit("truck", 0) +
                                          "tasks { id: 'isle' location { place: 'island' } workload: 10 }");
  EXPECT_EQ(desk.Pairs(), "");
}

TEST(PositionReport, EndsAPinOnlyBeyondTheNoiseAroundTheRange) {
  for (const SolverType* type : SolversOf({Model::kCoalition, Model::kCapacity})) {
    SCOPED_TRACE(NameOf(*type));
    Desk desk(*type,
              "config { arrival_radius: 50 } " + Unit("a", 498) + Job("t", 0, "value: 10 range: 500 pinned: 'a'"));
    EXPECT_EQ(desk.Do(Report("a", 503)).Pairs(), "a:t");
    EXPECT_EQ(Desk(desk.Publish().problem).Pairs(), "a:t");
    EXPECT_THAT(desk.Do(Report("a", 550)).world().Describe().tasks[0].pinned, testing::ElementsAre("a"));
    // Without a pin, the range is exact.
    EXPECT_EQ(desk.Do(Pair("a", "t", "FREE")).Pairs(), "");
    EXPECT_EQ(desk.Do(Pair("a", "t", "PINNED")).Do(Report("a", 551)).Pairs(), "");
    EXPECT_THAT(desk.world().Describe().tasks[0].pinned, testing::IsEmpty());
  }
}

TEST(PositionReport, LeavesAnAgentThatCannotMoveAtItsTask) {
  for (const Model model : kPaperModels) {
    Desk desk(AutoOf(model), "config { arrival_radius: 50 } agents { id: 'a' location { x: 0 } speed: 0 } " +
                                 Job("t", 0, Work(model)));
    EXPECT_EQ(desk.Do(Report("a", 4)).Pairs(), "a:t") << ModelName(model);
  }
}

// Ten agents stand at each of twenty stations, and report with 5 m of noise.
TEST(PositionReport, DoesNotReshuffleAStandingFleet) {
  for (const SolverType* type : SolversOf({Model::kCoalition, Model::kCapacity})) {
    if (type->name != "auto") continue;
    Random random(2);
    std::vector<Location> stations(20);
    for (Location& station : stations) station = {random.Uniform(0, 3500), random.Uniform(0, 3500)};
    std::string problem;
    for (int i = 0; i < 200; ++i) {
      absl::StrAppend(&problem, "agents { id: 'a", i, "' speed: 10 location { x: ", stations[i / 10].x,
                      " y: ", stations[i / 10].y, " } } ");
    }
    for (int i = 0; i < 100; ++i) {
      absl::StrAppend(&problem, "tasks { id: 't", i, "' range: 5000 travel_cost: 0.05 value: ", random.Uniform(10, 30));
      absl::StrAppend(&problem, " location { x: ", random.Uniform(0, 3500), " y: ", random.Uniform(0, 3500), " } } ");
    }
    if (type->model == Model::kCapacity) problem += "config { parameters { key: 'work' value: 5 } }";
    Desk desk(*type, problem);
    for (int round = 0; round < 4; ++round) {
      std::vector<std::string> reports;
      reports.reserve(200);
      for (int i = 0; i < 200; ++i) {
        reports.push_back(
            Report(absl::StrCat("a", i), random.Normal(stations[i / 10].x, 5), random.Normal(stations[i / 10].y, 5)));
      }
      // The first reports come one by one.
      for (int i = 0; round == 0 && i < 3; ++i) desk.Do(reports[i]);
      desk.Do(absl::StrJoin(reports, "} changes {"));
    }
    EXPECT_LE(desk.engine().reassignments(), 2) << NameOf(*type);
  }
}

}  // namespace
}  // namespace muster::street
