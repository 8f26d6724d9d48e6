#include <bit>
#include <cmath>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "gmock/gmock.h"
#include "tests/solvers/coalition/live.h"
#include "tests/support/coalition_problems.h"
#include "tests/support/test_world.h"

namespace muster {
namespace {

using testing::ElementsAre;

SolverChoice MaxSumAlone(std::string name, uint64_t seed = 0) { return {std::move(name), {{"recruit", 0}}, seed}; }

bool IsForest(const Problem& problem) {
  IndexMap<Node, std::optional<Node>> parents;
  const auto root = [&parents](Node node) {
    while (const std::optional<Node> parent = parents[node]) node = *parent;
    return node;
  };
  for (const TaskIndex task : problem.tasks) {
    for (const Edge& edge : problem.tasks[task].edges) {
      const Node joined = root(edge.agent);
      if (joined == Node(task)) return false;
      parents[joined] = task;
    }
  }
  return true;
}

Change NextWithoutCycle(CoalitionChanges& changes, const World& world) {
  while (true) {
    Change change = changes.Next(world);
    TestWorld trial({.model = Model::kCoalition});
    trial.Do(ToBatch(world.Describe()).changes);
    trial.Do({change});
    if (IsForest(trial.problem())) return change;
  }
}

// Each task has 6 of the agents near it on a ring as candidates, and pays more for a team than for its parts. Plain
// max-sum oscillates on this.
ProblemSpec SynergyRing(size_t tasks) {
  ProblemSpec problem;
  for (size_t i = 0; i < tasks; ++i) {
    Random random(i);
    problem.agents.push_back({.id = absl::StrCat(i)});
    TaskSpec& task = problem.tasks.emplace_back(TaskSpec{.id = absl::StrCat(i), .value_table = {0}});
    for (const size_t ahead : {0, 1, 3, 4, 7, 9}) task.candidates.push_back({absl::StrCat((i + ahead) % tasks)});
    for (size_t mask = 1; mask < 64; ++mask) {
      task.value_table.push_back(random.Uniform(0.2, 1) * std::pow(std::popcount(mask), 1.3));
    }
  }
  return problem;
}

TEST(Fms, CountsEachMessageAndResendsOnlyWhatChanged) {
  // Two bids and two prices, of 8 + 1 + 8 bytes. Each task takes two turns of 4 checks, side by side with the other.
  const std::unique_ptr<Engine> engine = Solved(MaxSumAlone("fms"), OneAgentTwoTasks());
  EXPECT_THAT(RowsOf(*engine), ElementsAre(Row("a", "x")));
  EXPECT_EQ(engine->traffic(), (Traffic{.messages = 4, .bytes = 68, .nccc = 8, .checks = 16}));

  // The new bid, and the new price for "x".
  const auto revalue_y = [&engine](double value) {
    return Answer(*engine, {UpdateTask{{.id = "y", .candidates = {{"a", value}}}, {TaskField::kCandidates}}});
  };
  EXPECT_EQ(revalue_y(5).messages, 2);
  EXPECT_THAT(RowsOf(*engine), ElementsAre(Row("a", "y")));
  EXPECT_EQ(revalue_y(5).messages, 0);
}

TEST(BnbFms, SendsNoBidsWherePruningDecides) {
  // Two bounds of 9 + 16 bytes and 1 check, and two verdicts of 9 bytes. Then "x" alone takes a turn of 4 checks.
  const std::unique_ptr<Engine> engine = Solved(MaxSumAlone("bnb-fms"), OneAgentTwoTasks());
  EXPECT_THAT(RowsOf(*engine), ElementsAre(Row("a", "x")));
  EXPECT_EQ(engine->traffic(), (Traffic{.messages = 4, .bytes = 68, .nccc = 5, .checks = 6}));
  // The verdict that brings "y" back.
  EXPECT_EQ(Answer(*engine, {RemoveTask{"x"}}).messages, 1);
  EXPECT_THAT(RowsOf(*engine), ElementsAre(Row("a", "y")));
}

TEST(BnbFms, RestartsPruningIfAsked) {
  for (const int restart : {0, 1}) {
    const std::unique_ptr<Engine> engine = Solved({"bnb-fms", {{"restart_pruning", restart}}}, OneAgentTwoTasks());
    EXPECT_EQ(Answer(*engine, {AddAgent{{.id = "bystander"}}}).messages, 4 * restart);
  }
}

TEST(Fms, IsOptimalOnTreesAfterAnyChanges) {
  for (uint64_t seed = 0; seed < 24; ++seed) {
    SolverChoice solver = MaxSumAlone(seed % 3 == 0 ? "fms" : "bnb-fms", seed);
    if (seed % 3 == 2) solver.parameters["restart_pruning"] = 1;
    const std::unique_ptr<Engine> engine = Solved(solver);
    CoalitionChanges changes(seed, {.agents = 8, .tasks = 7, .candidates = 3});
    Random random(seed);
    // A derived task keeps its members as candidates, which can close a cycle that the trial did not see.
    for (int step = 0; step < 80; ++step) {
      ASSERT_EQ(engine->Apply({{NextWithoutCycle(changes, engine->world())}}), absl::OkStatus());
      if (!IsForest(engine->world().problem())) break;
      Budget budget(random.Between(1, 100));
      engine->Step(budget);
      if (random.Chance(0.4)) continue;
      engine->Settle();
      ASSERT_NEAR(engine->world().Objective(), CoalitionOptimum(engine->world()), 1e-4) << seed << ", " << step;
    }
  }
}

TEST(BnbFms, IsNearlyOptimalOnGraphsWithCyclesAfterAnyChanges) {
  double reached = 0;
  double optimum = 0;
  for (uint64_t seed = 0; seed < 15; ++seed) {
    const std::unique_ptr<Engine> engine = Solved({.name = "bnb-fms", .seed = seed});
    CoalitionChanges changes(seed, {.agents = 7, .tasks = 7});
    for (int step = 0; step < 80; ++step) {
      Answer(*engine, {changes.Next(engine->world())});
      reached += engine->world().Objective();
      optimum += CoalitionOptimum(engine->world());
    }
  }
  EXPECT_GT(reached, 0.998 * optimum);
}

TEST(Fms, BreaksTiesBySeed) {
  std::set<std::string> chosen;
  for (uint64_t seed = 0; seed < 10; ++seed) {
    const ProblemSpec twins{.agents = {{.id = "a"}, {.id = "b"}}, .tasks = {{.id = "x", .demand = {.value = 1}}}};
    const std::vector<Assignment> rows = RowsOf(*Solved(MaxSumAlone("fms", seed), twins));
    ASSERT_EQ(rows.size(), 1);
    chosen.insert(rows[0].agent);
  }
  EXPECT_THAT(chosen, ElementsAre("a", "b"));
}

TEST(BnbFms, FormsTheBestTeamsFromAgentsThatAreAlike) {
  for (uint64_t seed = 0; seed < 10; ++seed) {
    const std::unique_ptr<Engine> engine = Solved({.name = "bnb-fms", .seed = seed}, ThreeFiresTwoCrews());
    EXPECT_EQ(engine->world().Objective(), 30 + 20);

    // Each of three agents is worth 20 to the task that it leaves, and yet 25 buys them all.
    TaskSpec greater = ThreeFiresTwoCrews().tasks[0];
    greater.id = "25";
    greater.demand.value = 25;
    Answer(*engine, {AddTask{greater}});
    EXPECT_EQ(engine->world().Objective(), 30 + 25);
    Answer(*engine, {RemoveAgent{"m1"}});
    EXPECT_EQ(engine->world().Objective(), 30);
  }
}

TEST(BnbFms, ServesTheDearestTasksFromOneStation) {
  ProblemSpec problem;
  for (int i = 1; i <= 30; ++i) {
    if (i <= 10) problem.agents.push_back({.id = absl::StrCat(i), .location = Location{0, 0}});
    problem.tasks.push_back(
        {.id = absl::StrCat(i), .location = Location{1, 0}, .demand = {.value = i, .travel_cost = 1}});
  }
  // 21 + ... + 30, less a second's travel each.
  EXPECT_EQ(Solved({"bnb-fms"}, problem)->world().Objective(), 255 - 10);
}

TEST(BnbFms, TakesHundredsOfCandidatesInLinearChecks) {
  ProblemSpec problem{.tasks = {{.id = "x", .value_by_size = {0, 0, 0, 1000}}}};
  for (int i = 1; i <= 500; ++i) {
    problem.agents.push_back({.id = absl::StrCat(i)});
    problem.tasks[0].candidates.push_back({absl::StrCat(i), -1.0 * i});
  }
  const std::unique_ptr<Engine> engine = Solved({"bnb-fms"}, problem);
  EXPECT_EQ(engine->world().Objective(), 1000 - 1 - 2 - 3);
  EXPECT_LT(engine->traffic().checks, 20 * 500);
}

TEST(Fms, GainsByDamping) {
  SolverChoice undamped = MaxSumAlone("fms");
  undamped.parameters["damping"] = 0;
  EXPECT_GT(Solved(MaxSumAlone("fms"), SynergyRing(200))->world().Objective(),
            1.03 * Solved(undamped, SynergyRing(200))->world().Objective());
}

TEST(BnbFms, KeepsAChangeLocalWhereMessagesNeverSettle) {
  const auto checks_of_a_change = [](size_t tasks) {
    const std::unique_ptr<Engine> engine = Solved({"bnb-fms", {{"damping", 0}, {"reach", 0}}}, SynergyRing(tasks));
    return Answer(*engine, {RemoveAgent{"50"}}).checks;
  };
  EXPECT_LT(checks_of_a_change(1000), 2 * checks_of_a_change(100));
}

TEST(BnbFms, ReturnsSoonAfterItsBudgetAndConcludesWithTheBestSeen) {
  const std::unique_ptr<Engine> engine = Solved({"bnb-fms"});
  ASSERT_EQ(engine->Apply(ToBatch(SynergyRing(200))), absl::OkStatus());
  for (int slice = 0; slice < 200; ++slice) {
    Budget budget(1000);
    engine->Step(budget);
    ASSERT_LE(budget.spent(), 1000 + 6 * 200 + 2);  // The longest step values a round's choices.
  }
  ASSERT_TRUE(engine->repairing());
  EXPECT_EQ(engine->world().Objective(), 0);
  engine->Conclude();
  EXPECT_GT(engine->world().Objective(), 0);
}

}  // namespace
}  // namespace muster
