#include "gmock/gmock.h"
#include "tests/solvers/coalition/live.h"
#include "tests/support/coalition_problems.h"
#include "tests/support/test_world.h"

namespace muster {
namespace {

TEST(CoalitionDsa, CountsEachMessage) {
  // Two reports of 9 + 8 bytes and a move of 9. A task's turn values its team and one other: "x" takes two.
  const std::unique_ptr<Engine> engine = Solved({"dsa", {{"activation", 1}}}, OneAgentTwoTasks());
  EXPECT_THAT(RowsOf(*engine), testing::ElementsAre(Row("a", "x")));
  EXPECT_EQ(engine->traffic(), (Traffic{.messages = 3, .bytes = 43, .nccc = 4, .checks = 6}));
}

TEST(CoalitionDsa, LeavesNoAgentWithABetterMove) {
  for (uint64_t seed = 0; seed < 20; ++seed) {
    // From nothing, so that what is published is where the agents ended, or a better place that they passed.
    TestWorld made({.model = Model::kCoalition});
    CoalitionChanges changes(seed, {.derived = false});
    for (int step = 0; step < 40; ++step) made.Do({changes.Next(made)});
    const std::unique_ptr<Engine> engine = Solved({"dsa", {{"activation", 0.05}, {"rounds", 10'000}}}, made.Describe());
    const World& world = engine->world();
    for (const AgentIndex mover : world.problem().agents) {
      std::vector<TaskIndex> moves = world.problem().agents[mover].candidacies;
      moves.emplace_back();
      for (const TaskIndex task : moves) {
        const auto choice = [&](AgentIndex agent) { return agent == mover ? task : world.allocation().current(agent); };
        ASSERT_LE(CoalitionObjective(world, choice), world.Objective() + 1e-12) << seed;
      }
    }
  }
}

TEST(CoalitionDsa, WandersIntoTeamsThatNoSingleMoveWouldStart) {
  EXPECT_EQ(RowsOf(*Solved({"dsa"}, ThreeFiresTwoCrews())).size(), 6);
}

TEST(Opga, SeesOnlyTheTasksThatPromiseMost) {
  // Alone, "a" is worth 3 at "x" and 1 at "y". Beside "b", who can only go to "y", it adds 9 there.
  ProblemSpec problem = OneAgentTwoTasks();
  problem.agents.push_back({.id = "b"});
  problem.tasks[1] = {.id = "y", .candidates = {{"a"}, {"b"}}, .value_table = {0, 1, 1, 10}};
  EXPECT_EQ(Solved({"opga", {{"view", 1}}}, problem)->world().Objective(), 3 + 1);
  EXPECT_EQ(Solved({"opga", {{"view", 2}}}, problem)->world().Objective(), 10);
}

}  // namespace
}  // namespace muster
