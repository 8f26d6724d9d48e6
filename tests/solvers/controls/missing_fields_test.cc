// Tasks without a deadline or a location, and mistakes that are legal.
#include "solvers/run.h"
#include "solvers/world/explain/explanation.h"
#include "tests/solvers/controls/street.h"

namespace muster::street {
namespace {

TEST(NoDeadline, NeverExpires) {
  for (const SolverType* type : SolversOf({Model::kDeadline})) {
    Desk desk(*type, Job("t", 100, "workload: 60"));
    EXPECT_EQ(desk.engine().NextEvent(), kNever);
    EXPECT_EQ(desk.Do(To(1'000'000)).Do(Add(Unit("a", 0))).Pairs(true), "a:t@1000010-1000070") << type->name;
    EXPECT_FALSE(desk.Publish().problem.tasks(0).has_deadline());
    // A deadline can be given, and taken away again.
    EXPECT_EQ(desk.Do("update_task { task { id: 't' deadline: 1000020 } }").world().Objective(), 0);
    EXPECT_EQ(desk.Do("update_task { task { id: 't' } update_mask { paths: 'deadline' } }").world().Objective(), 1);
  }
}

TEST(NoDeadline, WaitsBehindATaskThatHasOne) {
  for (const SolverType* type : SolversOf({Model::kDeadline})) {
    if (type->name == "dsa-sdp") continue;  // It knows no urgency.
    Desk desk(*type, Unit("a", 0) + Job("any-time", 0, "workload: 60") + Job("due", 100, "workload: 60 deadline: 80"));
    EXPECT_EQ(desk.Do(To(200)).world().Count().completed, 2) << type->name;
  }
}

TEST(NoDeadline, EndsARunThatNobodyCanFinish) {
  const RunResult result =
      *RunToEnd({.agents = {{.id = "a", .work_rate = 0}}, .tasks = {{.id = "t", .workload = 5, .pinned = {"a"}}}});
  EXPECT_EQ(result.end_time, 0);
  EXPECT_EQ(result.counts.tasks, 1);
}

TEST(NoLocation, LeavesTimeToGetHome) {
  for (const SolverType* type : SolversOf({Model::kDeadline})) {
    // It is 100 s from its base, so of its 150 s only 50 are for work.
    Desk desk(*type, Unit("a", 1000, "base { x: 0 } shift_end: 150") + "tasks { id: 'phone' workload: 51 }");
    EXPECT_EQ(desk.Pairs(), "") << type->name;
    EXPECT_EQ(ExplainTask(desk.world(), "phone", 1)->reason, Reason::kShiftEnds);
    EXPECT_THAT(desk.Try(Pair("a", "phone", "PINNED")).message(), testing::HasSubstr("shift_end"));
    EXPECT_EQ(desk.Do("update_task { task { id: 'phone' workload: 50 } }").Pairs(true), "a:phone@0-50") << type->name;
  }
}

TEST(NoLocation, IsDoneWhereTheRouteHasBroughtTheAgent) {
  // Out 100, work 10, back 100. The paperwork fits the shift neither there nor before.
  Desk desk(AutoOf(Model::kDeadline), Unit("a", 0, "base { x: 0 } shift_end: 250") +
                                          Job("far", 1000, "workload: 10 priority: 2") +
                                          "tasks { id: 'paper' workload: 41 }");
  EXPECT_EQ(desk.Pairs(), "a:far");
  EXPECT_EQ(desk.Do("update_task { task { id: 'paper' workload: 40 } }").world().Objective(), 3);
}

TEST(NoLocation, SendsAnAgentHomeFromAFireInTime) {
  for (const SolverType* type : SolversOf({Model::kGrowth})) {
    Desk desk(*type, Unit("a", 1000, "base { x: 0 } shift_end: 150") + "tasks { id: 'x' workload: 600 pinned: 'a' }");
    EXPECT_EQ(desk.Do(To(49)).Pairs(), "a:x") << type->name;
    EXPECT_EQ(desk.Do(To(50)).Pairs(), "") << type->name;
  }
}

// A unit at the quay, 100 s by air from the isle. It has 10 s of work at the quay, then at `stop`, then on the isle.
std::string QuayAndIsle(int road, const std::string& stop) {
  return Place("quay", 0) + Place("isle", 1000) + Road("quay", "isle", road) +
         "agents { id: 'a' location { place: 'quay' } speed: 10 } " +
         "tasks { id: 'first' location { place: 'quay' } workload: 10 tier: 2 } " +
         "tasks { id: 'stop' workload: 10 tier: 1 " + stop + " } " +
         "tasks { id: 'last' location { place: 'isle' } workload: 10 }";
}

class ListedTrips : public testing::TestWithParam<const SolverType*> {};

INSTANTIATE_TEST_SUITE_P(All, ListedTrips, testing::ValuesIn(SolversOf({Model::kDeadline, Model::kGrowth})),
                         TestNameOf);

TEST_P(ListedTrips, FindsNoWayRoundAnUnreachableTripThroughATaskWithoutAPlace) {
  for (const char* stop : {"", "location { x: 200 }"}) {
    Desk desk(*GetParam(), QuayAndIsle(-1, stop));
    EXPECT_EQ(CrewOf(desk, "last"), "") << stop;
    EXPECT_EQ(desk.Do(To(5000)).world().Count().completed, 2) << stop;
    EXPECT_EQ(ExplainTask(desk.world(), "last", 1)->reason, Reason::kUnreachable) << stop;
  }
}

TEST_P(ListedTrips, KeepsAListedTimeAfterATaskWithoutAPlace) {
  // 20 s nearer by air, it has 900 - 20 s of the slow road left, or four fifths of the fast one.
  for (const auto& [road, stop, arrival] : {std::tuple(900, "", 20 + 900),
                                            {900, "location { x: 200 }", 40 + 880},
                                            {50, "", 20 + 50},
                                            {50, "location { x: 200 }", 40 + 40}}) {
    SCOPED_TRACE(absl::StrCat(road, " ", stop));
    Desk desk(*GetParam(), QuayAndIsle(road, stop));
    if (GetParam() == &AutoOf(Model::kDeadline)) {
      EXPECT_THAT(desk.Pairs(true), testing::HasSubstr(absl::StrCat("a:last@", arrival, "-")));
    }
    EXPECT_THAT(desk.Do(To(45)).Pairs(true), testing::StartsWith(absl::StrCat("a:last@", arrival, "-")));
  }
}

TEST_P(ListedTrips, TakesTheListedWayHomeFromATaskWithoutAPlace) {
  // Out 20 s, and 880 s from there to the isle, where by air it would be 80.
  for (const auto& [shift_end, completed] : {std::pair(909, 0), {910, 1}}) {
    Desk desk(*GetParam(), Place("quay", 0) + Place("isle", 1000) + Road("quay", "isle", 900) +
                               "agents { id: 'a' location { place: 'quay' } base { place: 'isle' } speed: 10 " +
                               absl::StrCat("shift_end: ", shift_end, " } ") + Job("stop", 200, "workload: 10"));
    EXPECT_EQ(desk.Do(To(900)).world().Count().completed, completed) << shift_end;
  }
}

TEST_P(ListedTrips, GoesOnFromWhereATripOfNoTimeHasBroughtIt) {
  Desk desk(*GetParam(), Place("gate", 0) + Place("yard", 10) + Place("isle", 1000) + Road("gate", "yard", 0) +
                             Road("yard", "isle", 900) + "agents { id: 'a' location { place: 'gate' } speed: 10 } " +
                             "tasks { id: 'first' location { place: 'yard' } workload: 10 tier: 1 } " +
                             "tasks { id: 'last' location { place: 'isle' } workload: 10 }");
  EXPECT_THAT(desk.Do(To(10)).Pairs(true), testing::StartsWith("a:last@910-"));
}

TEST(Warnings, NameASkillThatTooFewHave) {
  const ProblemSpec problem{.config = {.model = Model::kCoalition},
                            .agents = {{.id = "a", .skills = {{"gas", 1}}}},
                            .tasks = {{.id = "t", .demand = {.value = 1, .skills = {{.name = "gas", .count = 2}}}}}};
  EXPECT_THAT(RunToEnd(problem)->warnings,
              testing::ElementsAre(R"(task "t" needs the skill "gas" in 2 agents, and the fleet has only 1)"));
}

TEST(Warnings, NameAPastDeadlineAndAStraySpace) {
  const ProblemSpec problem{.config = {.start_time = 1000},
                            .agents = {{.id = "a", .skills = {{"gas", 1}}}},
                            .tasks = {{.id = "late", .workload = 5, .deadline = 600},
                                      {.id = "typo", .demand = {.skills = {{"gas "}}}},
                                      {.id = "hard", .demand = {.skills = {{"gas", 2}}}},
                                      {.id = "fine", .deadline = 1000, .demand = {.skills = {{"gas"}}}}}};
  const std::vector<std::string> warnings = RunToEnd(problem)->warnings;
  EXPECT_THAT(
      warnings,
      testing::ElementsAre(
          testing::StartsWith(R"(task "late" has a deadline of 600, which is already past at 1000)"),
          R"(task "typo" needs the skill "gas ", which nobody has; agents have "gas", which differs in spaces or case)",
          R"(task "hard" needs the skill "gas" at level 2, which nobody has; the highest is 1)"));
  const auto engine = *Engine::Create(problem);
  EXPECT_THAT(ExplainTask(engine->world(), "late", 1)->warnings, testing::ElementsAre(warnings[0]));
  EXPECT_EQ(ExplainTask(engine->world(), "late", 1)->late_by, 400);
  EXPECT_THAT(ExplainTask(engine->world(), "typo", 1)->warnings, testing::ElementsAre(warnings[1]));
}

}  // namespace
}  // namespace muster::street
