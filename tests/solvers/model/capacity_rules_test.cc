#include "gmock/gmock.h"
#include "tests/support/test_world.h"

namespace muster {
namespace {

class CapacityRules : public ::testing::Test {
 protected:
  CapacityRules() : world({.model = Model::kCapacity}) {
    world.Do({AddAgent{{.id = "a", .capacity = 5}}, AddAgent{{.id = "b", .capacity = 5}}, Offer("x", 6, 3),
              Offer("y", 5, 2), Offer("z", 1, 1)});
  }

  static Change Offer(const char* id, double value, double load) {
    return AddTask{{.id = id, .candidates = {{"a", value, load}, {"b", value, load}}, .delay_cost = 0.5}};
  }

  TestWorld world;
};

TEST_F(CapacityRules, CountsValuesLessDelayCosts) {
  EXPECT_EQ(world.Objective(), -1.5);
  world.Assign({{"a", {"x", "y"}}});
  EXPECT_EQ(world.Objective(), 6 + 5 - 0.5);
  world.Assign({{"a", {"y"}}, {"b", {"x", "z"}}});
  EXPECT_EQ(world.Objective(), 12);
}

TEST_F(CapacityRules, RefusesWhatIsInfeasible) {
  world.Do({AddGroup{{.id = "g", .tasks = {"y", "z"}}}});
  world.Assign({{"b", {"x"}}});
  EXPECT_EQ(world.Propose({{"a", {"x"}}}).message(), "the solver gave a task two agents");
  EXPECT_EQ(world.Propose({{"b", {"x", "y", "z"}}}).message(), "the solver overloaded an agent");
  EXPECT_EQ(world.Propose({{"a", {"y"}}}).message(), "the solver served a group in part");
  EXPECT_THAT(world.rows(), ::testing::ElementsAre(Row("b", "x")));
}

TEST_F(CapacityRules, AnOverloadedAgentShedsItsLeastDenseTaskAndItsGroupFollows) {
  world.Do({AddGroup{{.id = "g", .tasks = {"x", "z"}}}});
  world.Assign({{"a", {"x", "y"}}, {"b", {"z"}}});
  // x gives 6.5 for a load of 3, and y 5.5 for 2.
  world.Do({UpdateAgent{{.id = "a", .capacity = 4}, {AgentField::kCapacity}}});
  EXPECT_THAT(world.rows(), ::testing::ElementsAre(Row("a", "y")));
  EXPECT_EQ(world.Objective(), 4);
}

TEST_F(CapacityRules, ANewGroupKeepsItsBestTasks) {
  world.Assign({{"a", {"x", "y"}}, {"b", {"z"}}});
  world.Do({AddGroup{{.id = "g", .tasks = {"x", "y", "z"}, .count = 2}}});
  EXPECT_THAT(world.rows(), ::testing::ElementsAre(Row("a", "x"), Row("a", "y")));
  EXPECT_EQ(world.Try({AddGroup{{.id = "h", .tasks = {"z"}}}}).message(),
            R"(changes[0] group "h": tasks[0] "z" is already in group "g")");
}

TEST_F(CapacityRules, CompletingTasksUsesUpTheirGroup) {
  world.Do({AddGroup{{.id = "g", .tasks = {"x", "y", "z"}, .count = 2}}});
  world.Assign({{"a", {"x", "y"}}});
  world.Do({CompleteTask{"x"}});
  EXPECT_THAT(world.rows(), ::testing::ElementsAre(Row("a", "y")));
  EXPECT_TRUE(absl::IsNotFound(world.Try({CompleteTask{"y"}, RemoveTask{"z"}})));
  world.Do({CompleteTask{"y"}});
  EXPECT_EQ(world.Count(), (Counts{.agents = 2, .completed = 2}));
  EXPECT_TRUE(world.problem().groups.empty());
}

TEST_F(CapacityRules, DerivesCandidatesWithTheTasksValueAndLoad) {
  world.Do({AddAgent{{.id = "c", .location = Location{4}, .capacity = 2, .skills = {{"gas", 3}}}},
            AddTask{{.id = "leak",
                     .location = Location{0},
                     .demand = {.value = 10, .skills = {{"gas"}}, .travel_cost = 1, .level_value = 0.5, .load = 2}}}});
  EXPECT_THAT(world.problem().tasks[world.task("leak")].edges,
              ::testing::ElementsAre(Edge{.agent = world.agent("c"), .value = 10 - 4 + 1.5, .load = 2}));
}

}  // namespace
}  // namespace muster
