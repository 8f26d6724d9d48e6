// Each control, by hand, with every solver that it applies to.
#include "tests/solvers/controls/desk.h"

namespace muster {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

std::string AgentText(const std::string& id, int x, const std::string& more = "") {
  return absl::StrCat("{ id: '", id, "' location { x: ", x, " } ", more, " } ");
}

// A task that one agent can serve, in any model. In the deadline model it leaves no time for another.
std::string TaskText(Model model, const std::string& id, int x, const std::string& more = "", int worth = 10) {
  const std::string own = model == Model::kDeadline ? absl::StrCat("workload: 1000 deadline: 1500 priority: ", worth)
                          : model == Model::kGrowth ? "workload: 1000 growth { curve: CURVE_POWER coefficient: 0.01 }"
                                                    : absl::StrCat("travel_cost: 0.01 value: ", worth);
  return absl::StrCat("{ id: '", id, "' location { x: ", x, " } ", own, " ", more, " } ");
}

class EverySolver : public testing::TestWithParam<const SolverType*> {
 protected:
  static std::string Task(const std::string& id, int x, const std::string& more = "", int worth = 10) {
    return TaskText(GetParam()->model, id, x, more, worth);
  }
  static Desk Start(const std::string& problem) { return {*GetParam(), problem}; }
};

TEST_P(EverySolver, KeepsAPinUntilItIsFreed) {
  Desk desk = Start("agents" + AgentText("a", 0) + "tasks" + Task("near", 10));
  EXPECT_EQ(desk.Pairs(), "a:near");
  EXPECT_EQ(desk.Do("add_task { task" + Task("far", 100, "", 1) + "}").Do(Pair("a", "far", "PINNED")).Pairs(), "a:far");
  EXPECT_EQ(desk.Do("add_task { task" + Task("rich", 0, "tier: 3", 1000) + "}").Do(Advance(5)).Pairs(), "a:far");
  EXPECT_THAT(desk.Try(Pair("a", "near", "PINNED")).message(),
              HasSubstr(GetParam()->model == Model::kCapacity ? "above its capacity"
                                                              : R"(is pinned to "far"; free that pair)"));
  EXPECT_EQ(desk.Do(Pair("a", "far", "FREE")).Pairs(), "a:rich");
}

TEST_P(EverySolver, LetsAPinLapseWithItsAgentOffDuty) {
  Desk desk =
      Start("agents" + AgentText("a", 0) + "agents" + AgentText("b", 90) + "tasks" + Task("x", 10, "pinned: 'b'"));
  EXPECT_THAT(desk.Pairs(), HasSubstr("b:x"));
  EXPECT_EQ(desk.Do("update_agent { agent { id: 'b' unavailable: true } }").Pairs(), "a:x");
  EXPECT_THAT(desk.world().Describe().tasks[0].pinned, testing::IsEmpty());
  EXPECT_THAT(desk.Try(Pair("b", "x", "PINNED")).message(), HasSubstr(R"(pinned agent "b" is off duty)"));
}

TEST_P(EverySolver, KeepsAForbiddenPairApart) {
  Desk desk = Start("agents" + AgentText("a", 0) + "tasks" + Task("x", 10));
  EXPECT_EQ(desk.Do(Pair("a", "x", "FORBIDDEN")).Pairs(), "");
  EXPECT_EQ(desk.Do("add_agent { agent" + AgentText("b", 50) + "}").Pairs(), "b:x");
  EXPECT_EQ(desk.Do("remove_agent { id: 'b' }").Do(Pair("a", "x", "FREE")).Pairs(), "a:x");
}

TEST_P(EverySolver, SendsOnlyAgentsWithTheSkill) {
  Desk desk = Start("agents" + AgentText("a", 10, "skills { key: 'dive' value: 1 }") + "tasks" +
                    Task("x", 10, "skills { name: 'dive' min_level: 2 }"));
  EXPECT_EQ(desk.Pairs(), "");
  EXPECT_THAT(desk.Try(Pair("a", "x", "PINNED")).message(), HasSubstr("lacks a skill"));
  EXPECT_EQ(desk.Do("update_agent { agent { id: 'a' skills { key: 'dive' value: 2 } } }").Pairs(), "a:x");
}

TEST_P(EverySolver, HandsOnTheWorkOfASilentAgent) {
  Desk desk = Start("agents" + AgentText("a", 10, "max_silence: 30") + "tasks" + Task("x", 10));
  desk.Do(Advance(20)).Do("update_agent { agent { id: 'a' } update_mask { paths: 'id' } }");
  EXPECT_EQ(desk.Do(Advance(29)).Pairs(), "a:x");
  desk.Do("add_agent { agent" + AgentText("b", 200) + "}");
  EXPECT_EQ(desk.Do(Advance(1)).Pairs(), "b:x");
  EXPECT_EQ(desk.Do("remove_agent { id: 'b' }").Do("update_agent { agent { id: 'a' speed: 2 } }").Pairs(), "a:x");
}

TEST_P(EverySolver, ServesTheHigherTierWhateverTheLowerIsWorth) {
  Desk desk = Start("agents" + AgentText("a", 0) + "tasks" + Task("low", 5, "", 2'000'000'000));
  EXPECT_EQ(desk.Do("add_task { task" + Task("high", 50, "tier: 1", 1) + "}").Pairs(), "a:high");
  EXPECT_EQ(desk.Do("add_task { task" + Task("other", 0, "", 2'000'000'000) + "}").Pairs(), "a:high");
  EXPECT_THAT(desk.Do("remove_task { id: 'high' }").Pairs(), testing::AnyOf("a:low", "a:other"));
}

TEST_P(EverySolver, TakesNoWayThatIsUnreachable) {
  Desk desk = Start(
      "places { id: 'bank' location { x: 0 } } places { id: 'isle' location { x: 10 } } "
      "travel_times { origin: 'bank' destination: 'isle' unreachable: true } "
      "travel_times { profile: 'boat' origin: 'bank' destination: 'isle' seconds: 40 } "
      "agents { id: 'a' location { place: 'bank' } } tasks" +
      Task("x", 10));
  EXPECT_EQ(desk.Do("update_task { task { id: 'x' location { place: 'isle' } } }").Pairs(), "");
  EXPECT_THAT(desk.Try(Pair("a", "x", "PINNED")).message(), HasSubstr("cannot reach"));
  EXPECT_EQ(desk.Do("update_agent { agent { id: 'a' profile: 'boat' } }").Pairs(), "a:x");
  if (IsTimed(GetParam()->model)) {
    EXPECT_THAT(desk.Pairs(true), HasSubstr("a:x@40-"));
  } else {
    EXPECT_NEAR(desk.world().Objective(), 10 - 40 * 0.01, 1e-9);
  }
}

INSTANTIATE_TEST_SUITE_P(
    All, EverySolver,
    testing::ValuesIn(SolversOf({Model::kCoalition, Model::kCapacity, Model::kDeadline, Model::kGrowth})), TestNameOf);

TEST(SwitchingCost, KeepsAnAgentUnlessTheGainIsGreaterAndIsNotInTheObjective) {
  for (const SolverType* type : SolversOf({Model::kCoalition, Model::kCapacity})) {
    SCOPED_TRACE(NameOf(*type));
    const auto task = [](const char* id, int value) {
      return absl::StrCat("{ id: '", id, "' candidates { agent: 'a' value: ", value, " } } ");
    };
    Desk desk(*type, "config { switching_cost: 3 } agents { id: 'a' } tasks" + task("x", 10));
    EXPECT_EQ(desk.Do("add_task { task" + task("y", 12) + "}").Pairs(), "a:x");
    EXPECT_EQ(desk.world().Objective(), 10);
    EXPECT_GE(desk.engine().Bound().value_or(12), 12);
    EXPECT_EQ(desk.Do("add_task { task" + task("z", 14) + "}").Pairs(), "a:z");
    EXPECT_EQ(desk.world().Objective(), 14);
  }
}

TEST(SwitchingCost, KeepsAnAgentOnItsWay) {
  const Model model = Model::kDeadline;
  Desk desk(AutoOf(model),
            "config { switching_cost: 3 } agents" + AgentText("a", 0) + "tasks" + TaskText(model, "x", 100));
  EXPECT_EQ(desk.Do("add_task { task" + TaskText(model, "y", 0, "", 12) + "}").Pairs(), "a:x");
  EXPECT_EQ(desk.Do("add_task { task" + TaskText(model, "z", 0, "", 14) + "}").Pairs(), "a:z");
}

TEST(SwitchingCost, KeepsAgentsAtAFireOrIsRefused) {
  for (const SolverType* type : SolversOf({Model::kGrowth})) {
    SCOPED_TRACE(NameOf(*type));
    for (const bool is_dear : {false, true}) {
      Desk desk(
          *type,
          "agents { id: 'a' } agents { id: 'b' } agents { id: 'c' } "
          "tasks { id: 'x' workload: 300 growth { curve: CURVE_POWER coefficient: 0.001 exponent: 1 } } "
          "tasks { id: 'y' workload: 100 growth { curve: CURVE_POWER coefficient: 0.0001 exponent: 1 } pinned: 'c' }");
      const absl::Status status = desk.Try(absl::StrCat("set_solver { switching_cost: ", is_dear ? 1e9 : 0, " }"));
      if (is_dear && !type->weighs_switching) {
        EXPECT_THAT(status.message(), HasSubstr("switching_cost would be ignored"));
      } else if (type->weighs_switching) {
        const uint64_t before = desk.engine().reassignments();
        desk.Do("update_task { task { id: 'y' growth { curve: CURVE_POWER coefficient: 0.008 exponent: 1 } } }");
        EXPECT_EQ(desk.Do(Advance(3)).engine().reassignments() == before, is_dear);
      }
    }
  }
}

TEST(WorkInProgress, IsTakenAwayOnlyIfTheInstanceAllowsIt) {
  for (const SolverType* type : SolversOf({Model::kDeadline})) {
    for (const bool allows : {false, true}) {
      Desk desk(*type, absl::StrCat("config { interrupt_work: ", allows, " } agents", AgentText("a", 0), "tasks",
                                    TaskText(type->model, "x", 0)));
      desk.Do(Advance(10)).Do("add_task { task" + TaskText(type->model, "y", 0, "tier: 1") + "}");
      EXPECT_EQ(desk.Pairs(), allows ? "a:y" : "a:x") << type->name;
    }
  }
}

TEST(Shift, LeavesTimeToGetBackToBase) {
  for (const SolverType* type : SolversOf({Model::kDeadline})) {
    SCOPED_TRACE(type->name);
    // 30 out, 50 of work and 30 back make 110.
    Desk desk(*type, "agents" + AgentText("a", 0, "base { x: 0 } shift_end: 109") +
                         "tasks { id: 'x' location { x: 30 } workload: 50 deadline: 500 }");
    EXPECT_EQ(desk.Pairs(), "");
    EXPECT_EQ(desk.Do("update_agent { agent { id: 'a' shift_end: 110 } }").Pairs(true), "a:x@30-80");
    EXPECT_EQ(desk.Do(Advance(100)).world().Describe().agents[0].location->x, 10);
    EXPECT_EQ(desk.Do(Advance(50)).world().Describe().agents[0].location->x, 0);
    EXPECT_EQ(desk.world().Objective(), 1);
  }
}

TEST(Shift, TakesAnAgentFromAFireInTime) {
  for (const SolverType* type : SolversOf({Model::kGrowth})) {
    Desk desk(*type,
              "agents" + AgentText("a", 0, "base { x: 0 } shift_end: 100") + "tasks" + TaskText(type->model, "x", 30));
    EXPECT_EQ(desk.Do(Advance(69)).Pairs(), "a:x") << type->name;
    EXPECT_EQ(desk.Do(Advance(1)).Pairs(), "") << type->name;
    // It worked from 30 to 70, and the fire grew by 0.01 a second.
    EXPECT_NEAR(desk.world().Describe().tasks[0].workload, 1000 - 40 + 0.7, 1e-9) << type->name;
  }
}

TEST(Base, AnAgentOnItsWayHomeIsSentFromWhereItIs) {
  for (const SolverType* type : SolversOf({Model::kDeadline})) {
    Desk desk(*type, "agents" + AgentText("a", 100, "base { x: 0 }"));
    desk.Do(Advance(40)).Do("add_task { task { id: 'x' location { x: 50 } workload: 5 deadline: 500 } }");
    EXPECT_EQ(desk.Pairs(true), "a:x@50-55") << type->name;
  }
}

TEST(TravelTimes, AreAsymmetricAndFallBackToTheMetric) {
  Desk desk(
      AutoOf(Model::kDeadline),
      "places { id: 'p' location { x: 0 } } places { id: 'q' location { x: 100 } } places { id: 'r' location { x: 30 } "
      "} "
      "travel_times { origin: 'p' destination: 'q' seconds: 19.2 } travel_times { origin: 'p' destination: 'r' "
      "seconds: 7 } "
      "agents { id: 'a' location { place: 'p' } } tasks { id: 'x' location { place: 'q' } workload: 5 deadline: 30 } "
      "tasks { id: 'y' location { place: 'p' } workload: 50 deadline: 900 }");
  EXPECT_EQ(desk.Pairs(true), "a:x@20-25 a:y@125-175");
  desk.Do("update_travel { travel_times { origin: 'q' destination: 'p' seconds: 3 } }");
  EXPECT_EQ(desk.Pairs(true), "a:x@20-25 a:y@28-78");
  // After 5 of its 20 seconds it is a quarter of the way, and the listed way to r leads back through p.
  EXPECT_EQ(desk.Do(Advance(5)).world().Describe().agents[0].location->x, 25);
  desk.Do("add_task { task { id: 'z' location { place: 'r' } workload: 1 deadline: 900 pinned: 'a' } }");
  EXPECT_EQ(desk.Pairs(true), "a:z@17-18");
  EXPECT_THAT(desk.Try("update_travel { travel_times { origin: 'p' destination: 'moon' seconds: 1 } }").message(),
              HasSubstr(R"(travel_times[0].destination "moon" is not among the places)"));
  desk.Do("update_travel { remove_places: 'r' }");
  EXPECT_EQ(desk.Pairs(true), "a:z@10-11");
  EXPECT_EQ(desk.world().Describe().travel.times.size(), 2);
}

TEST(Pin, GetsHelpWhereItCannotFinishAlone) {
  for (const SolverType* type : SolversOf({Model::kDeadline})) {
    // Together from 10 they need 50 s. Alone either needs 100.
    Desk desk(*type, "agents" + AgentText("a", 0) + "agents" + AgentText("b", 20) +
                         "tasks { id: 'x' location { x: 10 } workload: 100 deadline: 70 pinned: 'a' }");
    EXPECT_EQ(desk.Pairs(true), "a:x@10-60 b:x@10-60") << type->name;
  }
}

TEST(Pin, StandsInATeamThatIsNotCompleteYet) {
  for (const SolverType* type : SolversOf({Model::kCoalition})) {
    SCOPED_TRACE(type->name);
    Desk desk(*type, "agents { id: 'a' } tasks { id: 'x' value: 9 min_team: 2 pinned: 'a' }");
    EXPECT_EQ(desk.Pairs(), "a:x");
    EXPECT_EQ(desk.world().Objective(), 0);
    EXPECT_EQ(desk.Do("add_agent { agent { id: 'b' } }").Pairs(), "a:x b:x");
    EXPECT_EQ(desk.world().Objective(), 9);
    EXPECT_GE(desk.engine().Bound().value_or(9), 9);
  }
}

TEST(Pin, TakesUpCapacityAndIsRefusedBeyondIt) {
  for (const SolverType* type : SolversOf({Model::kCapacity})) {
    SCOPED_TRACE(type->name);
    Desk desk(*type,
              "agents { id: 'a' capacity: 3 } tasks { id: 'x' candidates { agent: 'a' value: -1 load: 2 } } "
              "tasks { id: 'y' candidates { agent: 'a' value: 5 load: 2 } } "
              "tasks { id: 'z' candidates { agent: 'a' value: 2 load: 1 } }");
    EXPECT_EQ(desk.Do(Pair("a", "x", "PINNED")).Pairs(), "a:x a:z");
    EXPECT_EQ(desk.world().Objective(), 1);
    EXPECT_THAT(desk.Try(Pair("a", "y", "PINNED")).message(), HasSubstr("pinned load of 4, above its capacity of 3"));
    EXPECT_THAT(desk.Try("add_group { group { id: 'g' tasks: 'x' } }").message(), HasSubstr("has a pin"));
    EXPECT_THAT(desk.Do("update_agent { agent { id: 'a' capacity: 1.5 } }").Pairs(), Not(HasSubstr("a:x")));
  }
}

TEST(Tiers, NoNumberOfSmallTasksDisplacesALargeOneAbove) {
  for (const SolverType* type : SolversOf({Model::kCapacity})) {
    std::string problem = "agents { id: 'a' capacity: 50 } ";
    for (int i = 0; i < 50; ++i)
      absl::StrAppend(&problem, "tasks { id: 't", i, "' candidates { agent: 'a' value: 1e6 } } ");
    Desk desk(*type, problem);
    desk.Do("add_task { task { id: 'x' tier: 1 candidates { agent: 'a' value: 0.001 load: 50 } } }");
    EXPECT_EQ(desk.Pairs(), "a:x") << type->name;
  }
}

TEST(Tiers, AutoMakesRoomAlongAChain) {
  for (const Model model : {Model::kCoalition, Model::kCapacity}) {
    // Only a can serve y, so b has to give up the rich task and take x.
    Desk desk(AutoOf(model),
              "agents { id: 'a' } agents { id: 'b' } tasks { id: 'rich' candidates { agent: 'b' value: 1000 } } "
              "tasks { id: 'x' tier: 1 candidates { agent: 'a' value: 1 } }");
    desk.Do("update_task { task { id: 'x' candidates { agent: 'a' value: 1 } candidates { agent: 'b' value: 1 }" +
            std::string(model == Model::kCoalition ? " value_by_size: [0, 0, -1] } }" : " } }"));
    EXPECT_EQ(desk.Pairs(), "a:x b:rich");
    EXPECT_EQ(desk.Do("add_task { task { id: 'y' tier: 1 candidates { agent: 'a' value: 1 } } }").Pairs(), "a:y b:x");
  }
}

}  // namespace
}  // namespace muster
