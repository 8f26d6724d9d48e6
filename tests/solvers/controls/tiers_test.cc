// Tiers order arrivals, and not only who is served.
#include "solvers/base/random.h"
#include "tests/solvers/controls/street.h"

namespace muster::street {
namespace {

using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::StartsWith;

class DeadlineSolver : public testing::TestWithParam<const SolverType*> {
 protected:
  static Desk Start(const std::string& problem) { return {*GetParam(), problem}; }
};

INSTANTIATE_TEST_SUITE_P(All, DeadlineSolver, testing::ValuesIn(SolversOf({Model::kDeadline})), TestNameOf);

TEST_P(DeadlineSolver, ReachesAHigherTierFirst) {
  Desk desk = Start(Unit("a", 0) + Job("cat", 10, "workload: 300 deadline: 3600") +
                    Job("arrest", 1000, "workload: 600 deadline: 3600 tier: 9"));
  EXPECT_THAT(desk.Pairs(true), StartsWith("a:arrest@100-700"));
  EXPECT_EQ(desk.Do(To(700)).Pairs(true), "a:cat@799-1099");
}

TEST_P(DeadlineSolver, TurnsRoundAUnitOnItsWayToALowerTierAndSendsAnotherThere) {
  Desk desk =
      Start(kReported + Unit("a", 0) + Unit("b", -4000) + Job("minor", 3000, "workload: 1200 deadline: 2280 tier: 1"));
  desk.Do(Pair("a", "minor", "PINNED")).Do(Pair("a", "minor", "FREE")).Do(To(60));
  // a is 10 s away, and b 470.
  EXPECT_EQ(desk.Do(Add(Job("arrest", 700, "workload: 1200 deadline: 1740 tier: 9"))).Pairs(true),
            "a:arrest@70-1270 b:minor@760-1960");
}

TEST_P(DeadlineSolver, ServesATaskOfPriorityZeroByItsTier) {
  Desk desk = Start(Unit("a", 0) + Job("cat", 10, "workload: 300 deadline: 3600") +
                    Job("arrest", 1000, "workload: 600 deadline: 3600 tier: 9 priority: 0"));
  EXPECT_THAT(desk.Pairs(true), StartsWith("a:arrest@100-700"));
  EXPECT_EQ(desk.Do(To(2000)).world().Objective(), 1);
}

TEST(Tiers, ComeFirstAgainWhenAnAgentTurnsOutNotToHaveArrived) {
  Desk desk(AutoOf(Model::kDeadline), Unit("a", 0) + Job("low", 100, "workload: 600"));
  desk.Do(To(20)).Do(Add(Job("high", 200, "workload: 5 tier: 9")));
  EXPECT_EQ(desk.Pairs(), "a:low a:high");
  EXPECT_EQ(desk.Do(Report("a", -1000)).Pairs(true), "a:high@140-145 a:low@155-755");
}

TEST(PriorityZero, GetsAnAgentThatNoOtherTaskNeeds) {
  Desk desk(AutoOf(Model::kDeadline), Unit("a", 0) + Job("favour", 100, "workload: 600 deadline: 700 priority: 0"));
  EXPECT_EQ(desk.Pairs(true), "a:favour@10-610");
  // One unit cannot do both.
  EXPECT_EQ(desk.Do(Add(Job("paid", 900, "workload: 600 deadline: 700 priority: 0.001"))).Pairs(true), "a:paid@90-690");
  EXPECT_EQ(desk.Do(Add(Unit("b", -500))).Pairs(true), "a:paid@90-690 b:favour@60-660");
}

TEST_P(DeadlineSolver, InterruptsWorkFromWhereAHigherTierComesInReach) {
  // The only road to the island is from the docks.
  Desk desk = Start("config { interrupt_work: true } " + Place("depot", 0) + Place("docks", 1000) +
                    Place("island", 1500) + Road("depot", "island", -1) +
                    "agents { id: 'a' location { place: 'depot' } speed: 10 } "
                    "tasks { id: 'low' location { place: 'docks' } workload: 600 } "
                    "tasks { id: 'high' location { place: 'island' } workload: 60 deadline: 400 tier: 9 }");
  EXPECT_THAT(desk.Do(To(120)).Pairs(true), StartsWith("a:high@150-210"));
}

TEST_P(DeadlineSolver, TurnsRoundAWholeTeam) {
  if (GetParam()->name == "nearest") return;  // It forms no teams.
  Desk desk = Start(Unit("a", 0) + Unit("b", 0) + Unit("c", -5000) + Unit("d", -5000) +
                    Job("l1", 3000, "workload: 600 deadline: 1000") + Job("l2", 3100, "workload: 600 deadline: 1000"));
  desk.Do(To(60)).Do(Add(Job("fire", 700, "workload: 3000 deadline: 2400 tier: 9")));
  EXPECT_EQ(desk.Pairs(true), "a:fire@70-1570 b:fire@70-1570");
}

TEST_P(DeadlineSolver, WeighsAFarSoonerUnitAgainstTheSwitchingCost) {
  for (const auto& [cost, crew] : {std::pair(0.01, "near"), {1, "far"}}) {
    Desk desk = Start(absl::StrCat("config { switching_cost: ", cost, " } ") + Unit("far", -9000) +
                      Job("arrest", 700, "workload: 1200 deadline: 5000 tier: 1"));
    desk.Do(To(10)).Do(Add(Job("minor", 3000, "workload: 1200 deadline: 5000"))).Do(Add(Unit("near", 600)));
    EXPECT_EQ(CrewOf(desk, "arrest"), crew);
  }
}

TEST_P(DeadlineSolver, GivesAnUpgradedCallTheSoonestUnit) {
  Desk desk = Start(Unit("a", 0) + Job("x", 3000, "workload: 900 deadline: 1300"));
  desk.Do(Add(Unit("b", -9000))).Do(Add(Job("y", 100, "workload: 900 deadline: 1900")));
  desk.Do("update_task { task { id: 'y' tier: 5 } }");
  EXPECT_THAT(desk.Pairs(true), StartsWith("a:y@10-910"));
}

TEST_P(DeadlineSolver, LetsNoLaterStopOfAHighTierShieldALowOne) {
  if (GetParam()->name == "dsa-sdp") return;  // Within a tier it takes the shortest task, whatever the deadlines.
  for (const char* worth : {"1", "1e7"}) {
    Desk desk = Start(Unit("a", 0) + Job("low", 0, absl::StrCat("workload: 50 deadline: 50 priority: ", worth)) +
                      Job("urgent", 0, "workload: 50 deadline: 50 tier: 1") +
                      Job("later", 0, "workload: 10 deadline: 1000 tier: 1"));
    EXPECT_THAT(desk.Pairs(true), StartsWith("a:urgent@0-50"));
    EXPECT_EQ(desk.Do(To(50)).Pairs(true), "a:later@50-60");
  }
}

TEST_P(DeadlineSolver, KeepsAUnitOnItsWayForAFewSeconds) {
  Desk desk =
      Start(Unit("a", 0) + Job("low", -9000, "workload: 5 deadline: 1") + Job("x", 1000, "workload: 60 tier: 3"));
  EXPECT_EQ(desk.Do(Add(Unit("b", 50))).Pairs(), "a:x");
  EXPECT_EQ(desk.Do(Report("b", 500)).Pairs(), "b:x");
}

TEST(DeadlineTiers, AutoPlansTheLowerTierBehindTheHigher) {
  Desk desk(AutoOf(Model::kDeadline), Unit("a", 0) + Job("cat", 10, "workload: 300 deadline: 3600") +
                                          Job("arrest", 1000, "workload: 600 deadline: 3600 tier: 9"));
  EXPECT_EQ(desk.Pairs(true), "a:arrest@100-700 a:cat@799-1099");
  EXPECT_EQ(desk.Do("update_task { task { id: 'arrest' tier: 0 } }")
                .Do("update_task { task { id: 'cat' tier: 1 } }")
                .Pairs(true),
            "a:cat@1-301 a:arrest@400-1000");
}

TEST(DeadlineTiers, AutoMakesRoomBehindWorkThatHasBegun) {
  Desk desk(AutoOf(Model::kDeadline), Unit("a", 0) + Job("now", 0, "workload: 100 deadline: 100") +
                                          Job("rich", 0, "workload: 100 deadline: 200 priority: 1e9"));
  desk.Do("update_task { task { id: 'rich' deadline: 200 } }").Do(To(10));
  EXPECT_EQ(desk.Do(Add(Job("high", 0, "workload: 100 deadline: 200 tier: 1 priority: 0.001"))).Pairs(true),
            "a:now@0-100 a:high@100-200");
}

std::string Fire(double cost, double coefficient, int tier) {
  return absl::StrCat("workload: ", cost, " growth { curve: CURVE_POWER exponent: 1 coefficient: ", coefficient,
                      " } tier: ", tier);
}

class GrowthSolver : public testing::TestWithParam<const SolverType*> {
 protected:
  static Desk Start(const std::string& problem) { return {*GetParam(), problem}; }
};

INSTANTIATE_TEST_SUITE_P(All, GrowthSolver, testing::ValuesIn(SolversOf({Model::kGrowth})), TestNameOf);

TEST_P(GrowthSolver, LeavesToALowerTierThoseWhoWouldComeTooLate) {
  // a ends the bin fire at 106, and the others are 500 s from it. They take the barn from 10 to 9, 7.9, 6.69, 5.359,
  // 3.8949, 2.28439, 0.512829 and 0.
  Desk desk = Start(Unit("a", 0) + Unit("b", 5000) + Unit("c", 5000) + Job("bin", 0, Fire(100, 0.001, 1)) +
                    Job("barn", 5000, Fire(10, 0.1, 0)));
  EXPECT_EQ(desk.Pairs(), "a:bin b:barn c:barn");
  EXPECT_EQ(desk.Do(To(7)).world().Count().completed, 0);
  EXPECT_EQ(desk.Do(To(8)).world().Count().completed, 1);
  EXPECT_EQ(desk.Do(To(105)).world().Count().completed, 1);
  EXPECT_EQ(desk.Do(To(106)).world().Count().completed, 2);
}

TEST_P(GrowthSolver, SendsNoMoreToAHigherTierThanEndItInOneSecond) {
  // In second 101 the bin costs 2 * 1.001^101 = 2.21, which takes three agents.
  std::string fleet;
  for (const char* id : {"a", "b", "c", "d", "e", "f", "g"}) fleet += Unit(id, 0);
  Desk desk = Start(fleet + Job("bin", 1000, Fire(2, 0.001, 1)) + Job("barn", -1000, Fire(500, 0.003, 0)));
  EXPECT_EQ(desk.Publish().allocation.assignments_size(), 7);
  EXPECT_EQ(std::ranges::count(CrewOf(desk, "bin"), ' ') + 1, 3);
  EXPECT_EQ(desk.Do(To(101)).world().Count().completed, 1);
}

TEST_P(GrowthSolver, KeepsForAHigherTierWhoeverEndsItASecondSooner) {
  // Alone, a ends the bin fire at 106, where without growth it would at 100. b can be there at 104, or at 105.
  for (const auto& [x, pairs] : {std::pair(1040, "a:bin"), {1050, "a:bin b:barn"}}) {
    Desk desk =
        Start(Unit("a", 0) + Unit("b", x) + Job("bin", 0, Fire(100, 0.001, 1)) + Job("barn", x, Fire(500, 0.001, 0)));
    EXPECT_THAT(desk.Pairs(), StartsWith(pairs));
    EXPECT_EQ(CrewOf(desk, "barn"), x == 1040 ? "" : "b");
  }
}

TEST_P(GrowthSolver, CallsTheSurplusBackWhenAHigherTierNeedsIt) {
  for (const std::string& change : {std::string("update_task { task { id: 'bin' workload: 600 } }"),
                                    std::string("update_agent { agent { id: 'a' work_rate: 0.1 } }"),
                                    std::string("update_agent { agent { id: 'a' shift_end: 50 } }"),
                                    std::string("remove_agent { id: 'a' }"), Report("a", -9000)}) {
    Desk desk = Start(Unit("a", 0) + Unit("b", 5000) + Job("barn", 5000, Fire(500, 0.001, 0)) +
                      Job("bin", 0, Fire(100, 0.001, 1)));
    EXPECT_EQ(desk.Do(To(10)).Pairs(), "a:bin b:barn");
    EXPECT_THAT(desk.Do(change).Pairs(), HasSubstr("b:bin")) << change;
  }
}

TEST_P(GrowthSolver, LeavesACrewAtWorkWhenAFarCallOfAHigherTierDoesNotNeedIt) {
  Desk desk = Start(Unit("b", 5000) + Job("barn", 5000, Fire(500, 0.001, 0)));
  desk.Do(To(10)).Do(Add(Unit("a", 0)) + "} changes {" + Add(Job("bin", 0, Fire(100, 0.001, 1))));
  EXPECT_EQ(desk.Do(To(115)).Pairs(), "a:bin b:barn");
  EXPECT_EQ(desk.engine().reassignments(), 0);
}

TEST(CapacityTiers, AGroupOfAHigherTierKeepsItsAgentsWhateverTheLowerIsWorth) {
  for (const SolverType* type : SolversOf({Model::kCapacity})) {
    Desk desk(*type,
              "agents { id: 'a' } agents { id: 'b' } tasks { id: 'rich' candidates { agent: 'a' value: 1e12 } } "
              "tasks { id: 'x' tier: 1 candidates { agent: 'a' value: 1 } } "
              "tasks { id: 'y' tier: 1 candidates { agent: 'b' value: 1 } } groups { id: 'g' tasks: ['x', 'y'] }");
    EXPECT_EQ(desk.Pairs(), "a:x b:y") << type->name;
    EXPECT_EQ(desk.Do("add_agent { agent { id: 'c' } }").Pairs(), "a:x b:y") << type->name;
    EXPECT_EQ(desk.Do("remove_agent { id: 'b' }").Pairs(), "a:rich") << type->name;
  }
}

// More agents and tasks than any shortlist holds, with values that say the opposite of the tiers.
TEST(Tiers, HoldInABusyTownWithAuto) {
  for (const Model model : kPaperModels) {
    Random random(7);
    const auto call = [&](int number) {
      const auto tier = random.Below(3);
      const std::string worth = absl::StrCat(tier == 0 ? 1e7 : 20);
      const std::string work = model == Model::kDeadline
                                   ? absl::StrCat("workload: ", random.Between(100, 900), " priority: ", worth,
                                                  " deadline: ", int64_t{10} * number + random.Between(900, 2500))
                               : model == Model::kGrowth ? Work(model)
                                                         : "travel_cost: 0.01 value: " + worth;
      return Job(absl::StrCat("t", number), random.Uniform(0, 9000), absl::StrCat(work, " tier: ", tier));
    };
    std::string problem;
    for (int i = 0; i < 45; ++i) problem += Unit(absl::StrCat("a", i), random.Uniform(0, 9000));
    for (int i = 0; i < 40; ++i) problem += call(i);
    Desk desk(AutoOf(model), problem);
    for (int step = 40; step < 100; ++step) {
      SCOPED_TRACE(absl::StrCat(std::string(ModelName(model)), ", step ", step));
      desk.Do(Add(call(step))).Do(Report(absl::StrCat("a", random.Below(45)), random.Uniform(0, 9000))).Do(Advance(10));
      if (step % 3 != 0) continue;
      const referee::Published published = desk.Publish();
      ASSERT_THAT(referee::JudgePlan(published), IsEmpty());
      ASSERT_THAT(referee::JudgeTiers(published), IsEmpty());
      if (model != Model::kGrowth) {
        ASSERT_THAT(referee::JudgeIdleAgents(published), IsEmpty());
      }
    }
  }
}

TEST(Referee, FindsFaultsInWrongPlans) {
  const Desk desk(AutoOf(Model::kDeadline), Unit("a", 0) + Job("cat", 10, "workload: 300 deadline: 3600") +
                                                Job("arrest", 1000, "workload: 600 deadline: 3600 tier: 9"));
  const auto with_rows = [&desk](const std::vector<Assignment>& rows) {
    referee::Published published = desk.Publish();
    published.allocation.clear_assignments();
    for (const Assignment& row : rows) WriteAssignment(row, Model::kDeadline, *published.allocation.add_assignments());
    return published;
  };
  using ::testing::ElementsAre;
  EXPECT_THAT(referee::JudgePlan(with_rows({{"a", 1, 301, "cat"}, {"a", 400, 1000, "arrest"}})),
              ElementsAre(HasSubstr("after a lower tier")));
  EXPECT_THAT(referee::JudgePlan(with_rows({{"a", 50, 650, "arrest"}})), ElementsAre(HasSubstr("is 100 s away")));
  EXPECT_THAT(referee::JudgeTiers(with_rows({{"a", 1, 301, "cat"}})),
              ElementsAre("arrest waits for lower tiers, and should have a"));
  EXPECT_EQ(referee::JudgeIdleAgents(with_rows({})).size(), 2);
  v1::Pairing pairing;
  pairing.set_agent("a");
  pairing.set_task("cat");
  pairing.set_arrival(1);
  pairing.add_obstacles(v1::REASON_TOO_LATE);
  EXPECT_THAT(referee::JudgePairing(with_rows({}), pairing), ElementsAre("REASON_TOO_LATE is untrue"));
}

}  // namespace
}  // namespace muster::street
