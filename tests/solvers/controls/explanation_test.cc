#include "solvers/world/explain/explanation.h"

#include "tests/solvers/controls/desk.h"

namespace muster {
namespace {

Explanation Why(const Desk& desk, const std::string& task) { return ExplainTask(desk.world(), task, 5).value(); }

TEST(Explain, SaysThatNobodyHasTheSkill) {
  Desk desk(AutoOf(Model::kDeadline),
            "agents { id: 'a' } tasks { id: 'x' workload: 5 deadline: 9 skills { name: 'dive' } }");
  EXPECT_EQ(Why(desk, "x").reason, Reason::kNoSkill);
  EXPECT_EQ(Why(desk, "x").summary, R"("x" is unassigned: nobody has "dive"; the closest, "a" does not have "dive")");
  EXPECT_EQ(ExplainAgent(desk.world(), "a", 5)->reason, Reason::kNoSkill);
  EXPECT_EQ(desk.Do("update_agent { agent { id: 'a' skills { key: 'dive' } } }").Pairs(), "a:x");
}

TEST(Explain, SaysByHowMuchEvenACoalitionIsLate) {
  // a does 10 of the 100 from 10 to 20, and the two need 45 s for the rest: 65.
  Desk desk(AutoOf(Model::kDeadline),
            "agents { id: 'a' location { x: 0 } } agents { id: 'b' location { x: 30 } } "
            "tasks { id: 'x' location { x: 10 } workload: 100 deadline: 50 }");
  const Explanation why = Why(desk, "x");
  EXPECT_EQ(why.reason, Reason::kTooLate);
  EXPECT_EQ(why.late_by, 15);
  EXPECT_EQ(why.runners_up[0].late_by, 60);
  EXPECT_EQ(desk.Do("update_task { task { id: 'x' deadline: 64 } }").Pairs(), "");
  EXPECT_EQ(desk.Do("update_task { task { id: 'x' deadline: 65 } }").Pairs(), "a:x b:x");
}

TEST(Explain, NamesTheBetterTasksThatHoldATeam) {
  Desk desk(AutoOf(Model::kCoalition),
            "agents { id: 'a' } agents { id: 'b' } tasks { id: 'x' value: 5 min_team: 2 } "
            "tasks { id: 'y' candidates { agent: 'a' value: 4 } } "
            "tasks { id: 'z' candidates { agent: 'b' value: 4 } }");
  EXPECT_EQ(Why(desk, "x").reason, Reason::kBusy);
  EXPECT_THAT(Why(desk, "x").blocking_tasks, testing::UnorderedElementsAre("y", "z"));
  EXPECT_EQ(desk.Do("remove_task { id: 'y' }").Do("remove_task { id: 'z' }").Pairs(), "a:x b:x");
  EXPECT_EQ(Why(desk.Do("remove_agent { id: 'b' }"), "x").summary,
            R"("x" is unassigned: its team needs 2 members, and 1 can come)");
}

TEST(Explain, NamesWhatAGroupLacks) {
  Desk desk(AutoOf(Model::kCapacity),
            "agents { id: 'a' } tasks { id: 'x' candidates { agent: 'a' value: 4 } } tasks { id: 'y' } "
            "groups { id: 'g' tasks: ['x', 'y'] }");
  EXPECT_EQ(Why(desk, "x").reason, Reason::kGroupIncomplete);
  EXPECT_THAT(Why(desk, "x").blocking_tasks, testing::ElementsAre("y"));
  EXPECT_EQ(Why(desk, "y").reason, Reason::kNotCandidate);
  EXPECT_EQ(desk.Do("add_agent { agent { id: 'b' } candidacies { task: 'y' } }").Pairs(), "a:x b:y");
}

TEST(Explain, GivesTheRunnersUpOfAnAssignment) {
  Desk desk(AutoOf(Model::kDeadline),
            "agents { id: 'far' location { x: 50 } } agents { id: 'near' location { x: 5 } } "
            "agents { id: 'mid' location { x: 20 } } agents { id: 'off' unavailable: true } "
            "tasks { id: 'x' location { x: 0 } workload: 5 deadline: 99 } tasks { id: 'y' release: 7 }");
  const Explanation why = Why(desk, "x");
  EXPECT_EQ(why.summary, R"("x" has "near". "near" is 5 s away; the runner-up "mid" is 20 s away)");
  ASSERT_EQ(why.runners_up.size(), 3);
  EXPECT_THAT(why.runners_up[2].obstacles, testing::ElementsAre(Reason::kOffDuty));
  EXPECT_EQ(ExplainAgent(desk.world(), "off", 5)->summary, R"("off" is unavailable)");
  EXPECT_EQ(ExplainAgent(desk.world(), "far", 5)->reason, Reason::kServed);
  EXPECT_EQ(Why(desk, "y").reason, Reason::kNotReleased);
  EXPECT_TRUE(absl::IsNotFound(ExplainTask(desk.world(), "nothing", 5).status()));
}

}  // namespace
}  // namespace muster
