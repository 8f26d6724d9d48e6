// Routes of visits that the papers' models do not have: drop-offs, breaks, and one of several places at a task.
#include "gmock/gmock.h"
#include "tests/support/test_world.h"

namespace muster {
namespace {

using ::testing::ElementsAre;

TEST(Allocation, HoldsDropOffsAndBreaks) {
  Problem problem;
  problem.traits.is_timed = true;
  const AgentIndex van = problem.agents.Add({{.id = "van"}});
  const TaskIndex parcel = problem.tasks.Add({{.id = "parcel"}});
  Allocation allocation(problem);
  const VisitRole second_place{.number = 1};
  const VisitRole lunch{VisitKind::kBreak};
  const VisitRole drop_off{VisitKind::kDropOff};
  allocation.Set(van,
                 std::vector<Stay>{{parcel, 10, 20, second_place}, {{}, 20, 50, lunch}, {parcel, 60, 70, drop_off}});
  EXPECT_THAT(std::vector(allocation.crew(parcel).begin(), allocation.crew(parcel).end()), ElementsAre(van));
  EXPECT_EQ(allocation.staffed_tasks(), 1);
  EXPECT_THAT(allocation.TakeDifference().added,
              ElementsAre(Assignment{"van", 10, 20, "parcel", second_place}, Assignment{"van", 20, 50, "", lunch},
                          Assignment{"van", 60, 70, "parcel", drop_off}));

  // Another place at the same task and times is another row.
  allocation.Set(van, std::vector<Stay>{{parcel, 10, 20}, {parcel, 60, 70, drop_off}});
  const Difference difference = allocation.TakeDifference();
  EXPECT_THAT(difference.added, ElementsAre(Row("van", "parcel", 10, 20)));
  EXPECT_EQ(difference.removed.size(), 2);
  allocation.Drop(van, parcel);
  EXPECT_EQ(allocation.staffed_tasks(), 0);
}

TEST(World, RefusesAVisitThatItsModelDoesNotHave) {
  TestWorld world;
  world.Do({AddAgent{{.id = "a"}}, AddTask{{.id = "t", .workload = 5}}});
  Proposal proposal;
  proposal.AssignRoute(world.agent("a"),
                       std::vector<Visit>{{world.task("t")}, {world.task("t"), {VisitKind::kDropOff}}});
  EXPECT_EQ(world.Commit(proposal).status(),
            absl::InternalError("the solver planned a visit that the model does not have"));
}

TEST(AssertionsDeathTest, AreOnInTheTests) {
  TestWorld world;
  world.RunTo(10);
  EXPECT_DEATH(world.AdvanceTo(5), "assertion failed: time >= now");
}

}  // namespace
}  // namespace muster
