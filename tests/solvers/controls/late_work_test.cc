// With reported completion, work that has begun is seen through even when it is late.
#include "tests/solvers/controls/street.h"

namespace muster::street {
namespace {

class LateWork : public testing::TestWithParam<const SolverType*> {
 protected:
  static Desk Start(const std::string& problem) { return {*GetParam(), problem}; }

  // r1 is there from 10, and due to end at 110. r2 is 90 s away.
  static Desk WithASpareUnit(int deadline) {
    Desk desk = Start(kReported + Unit("r1", 0) + Job("t", 100, absl::StrCat("workload: 100 deadline: ", deadline)));
    desk.Do(To(20)).Do(Add(Unit("r2", 1000)));
    return desk;
  }

  static std::string WorkLeft(int work) {
    return absl::StrCat("update_task { task { id: 't' workload: ", work, " } }");
  }

  static void ExpectToSurviveARestart(Desk& desk) {
    const auto engine = *Engine::Restore(desk.world().Save(), {.caught_up = true}, {}, true);
    EXPECT_EQ(engine->world().allocation().Assignments(), desk.world().allocation().Assignments());
    EXPECT_EQ(engine->world().Objective(), desk.world().Objective());
  }

  static constexpr const char* kFailure = "update_agent { agent { id: 'r1' unavailable: true } }";
};

INSTANTIATE_TEST_SUITE_P(All, LateWork, testing::ValuesIn(SolversOf({Model::kDeadline})), TestNameOf);

TEST_P(LateWork, GetsAReplacementAfterTheDeadline) {
  Desk desk = WithASpareUnit(200);
  EXPECT_EQ(desk.Do(To(250)).Do(kFailure).Pairs(true), "r2:t@340-340");
  EXPECT_EQ(desk.world().Objective(), 0);
  EXPECT_EQ(desk.Do(To(5000)).Pairs(), "r2:t");
  EXPECT_EQ(desk.Do("complete_task { id: 't' }").world().Count().expired, 1);
}

TEST_P(LateWork, GetsAReplacementAtOnceThatCannotBeOnTime) {
  Desk desk = WithASpareUnit(160);
  // Half the work is left at 60.
  EXPECT_EQ(desk.Do(To(60)).Do(kFailure).Pairs(true), "r2:t@150-200");
  EXPECT_EQ(desk.world().Objective(), 0);
  ExpectToSurviveARestart(desk);
  EXPECT_EQ(desk.Do(To(170)).Pairs(true), "r2:t@150-200");
  EXPECT_EQ(desk.Do("update_task { task { id: 't' deadline: 200 } }").world().Objective(), 1);
}

TEST_P(LateWork, GetsAReplacementThatWasBusyUntilTheDeadline) {
  Desk desk = WithASpareUnit(250);
  desk.Do(Add(Job("other", 1000, "workload: 280 deadline: 300 completion: COMPLETION_ESTIMATED")));
  EXPECT_EQ(CrewOf(desk.Do(To(60)).Do(kFailure), "t"), "");
  EXPECT_EQ(desk.Do(To(300)).Pairs(true), "r2:t@390-440");
}

TEST_P(LateWork, KeepsItsCrew) {
  Desk desk = Start(kReported + Unit("a", 0) + Job("t", 100, "workload: 600 deadline: 1000"));
  desk.Do(To(500)).Do(Add(Job("other", 150, "workload: 100 deadline: 900")));
  EXPECT_EQ(desk.Do(WorkLeft(520)).Pairs(true), "a:t@10-1000");
  EXPECT_EQ(desk.world().Objective(), 0);
  ExpectToSurviveARestart(desk);
  // It is quicker than it said, and the other task is 5 s away.
  EXPECT_EQ(desk.Do(To(700)).Do("complete_task { id: 't' }").Pairs(true), "a:other@705-805");
  EXPECT_EQ(desk.world().Objective(), 2);
}

TEST_P(LateWork, GetsHelpThatPutsItOnTime) {
  Desk desk = Start(kReported + Unit("a", 0) + Job("t", 100, "workload: 600 deadline: 1000"));
  desk.Do(To(500)).Do(WorkLeft(700));
  // When b arrives at 600, there are 600 left for the two.
  EXPECT_EQ(desk.Do(Add(Unit("b", 1100))).Pairs(true), "a:t@10-900 b:t@600-900");
  EXPECT_EQ(desk.world().Objective(), 1);
}

TEST_P(LateWork, IsGivenUpIfCompletionIsEstimatedOrWorkMayBeInterrupted) {
  for (const char* config : {"", "config { completion: COMPLETION_REPORTED interrupt_work: true } "}) {
    Desk desk = Start(config + Unit("a", 0) + Job("t", 100, "workload: 600 deadline: 1000"));
    desk.Do(To(500)).Do(Add(Job("other", 150, "workload: 100 deadline: 606")));
    EXPECT_THAT(desk.Do(WorkLeft(520)).Pairs(true), testing::StartsWith("a:other@505-605")) << config;
  }
}

TEST_P(LateWork, IsNotBegun) {
  Desk desk = Start(kReported + Unit("a", 0) + Job("t", 1000, "workload: 60 deadline: 150"));
  EXPECT_EQ(desk.Pairs(), "");
  EXPECT_EQ(desk.Do(To(200)).Pairs(), "");
}

}  // namespace
}  // namespace muster::street
