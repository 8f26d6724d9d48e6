#include <memory>

#include "gmock/gmock.h"
#include "solvers/engine.h"
#include "tests/solvers/bounded/rig.h"
#include "tests/support/coalition_problems.h"

namespace muster::bounded {
namespace {

struct Variant {
  const char* name;
  Upkeep upkeep;
  int depth;
};

class BoundedProperties : public testing::TestWithParam<Variant> {
 protected:
  static Options WithSeed(uint64_t seed) {
    return {.upkeep = GetParam().upkeep, .depth = GetParam().depth, .broadcast = seed % 2 == 0, .shuffle = seed};
  }
};

// The tree spans each component, has one root in each, and each of its edges is a parent's at exactly one end.
void ExpectRootedAndSpanning(const Rig& rig) {
  const Graph& graph = rig.solver.graph();
  const EdgeSet branches = rig.Branches();
  ASSERT_FALSE(rig.HasCycle());
  ASSERT_EQ(branches.size(), rig.Kruskal().size());
  for (const TaskIndex task : rig.world.problem().tasks) {
    ASSERT_EQ(graph[task].links.size(), rig.world.problem().tasks[task].edges.size());
    for (const Link& link : graph[task].links) {
      const Link& back = *graph[link.peer].Find(task);
      ASSERT_EQ(link.status, back.status);
      ASSERT_TRUE(link.rank == back.rank);
      ASSERT_EQ((graph[task].parent == link.peer) + (graph[link.peer].parent == task), link.is_branch() ? 1 : 0);
    }
  }
}

// Every task has been told the sums of its component, and those add up to the service's.
void ExpectAllKnowTheSums(const Rig& rig) {
  Components components;
  for (const auto& [task, agent] : rig.Branches()) components.Join(task, agent);
  std::map<Node, Totals> known;
  for (const TaskIndex task : rig.world.problem().tasks) {
    const Totals totals = rig.solver.max_sum().KnownTo(task).value_or(Totals{.removed_weight = -1});
    ASSERT_TRUE(known.emplace(components.Find(task), totals).first->second == totals);
  }
  double bound = 0;
  for (const auto& [component, totals] : known) bound += totals.tree_value + totals.removed_weight;
  ASSERT_NEAR(bound, rig.solver.Bound().value_or(-1), 1e-9);
}

// Works for `steps` at most, and returns whether the repair has ended.
bool StepWithoutCycles(Rig& rig, size_t steps) {
  for (size_t step = 0; step < steps; ++step) {
    const bool delivers = !rig.solver.graph().network().empty();
    if (rig.Work(1)) return true;
    if (delivers && rig.HasCycle()) {
      ADD_FAILURE() << "a cycle";
      return false;
    }
  }
  return false;
}

TEST_P(BoundedProperties, TheBoundHoldsAfterAnyChangesEvenInTheMiddleOfARepair) {
  int acyclic = 0;
  int cyclic = 0;
  for (uint64_t seed = 0; seed < 12; ++seed) {
    Rig rig(WithSeed(seed));
    CoalitionChanges changes(seed, {.agents = 7, .tasks = 3 + seed % 5});
    Random random(seed);
    for (int step = 0; step < 80; ++step) {
      SCOPED_TRACE(absl::StrCat("seed ", seed, ", step ", step));
      rig.Apply({changes.Next(rig.world)});
      ASSERT_EQ(rig.solver.Bound(), std::nullopt);
      const double standing = rig.world.Objective();
      if (random.Chance(0.3)) continue;
      if (!rig.Work(random.Chance(0.3) ? random.Between(1, 1000) : Budget::kUnlimited)) continue;

      ASSERT_NO_FATAL_FAILURE(ExpectRootedAndSpanning(rig));
      if (WithSeed(seed).broadcast) ExpectAllKnowTheSums(rig);
      const double optimum = CoalitionOptimum(rig.world);
      const double objective = rig.world.Objective();
      const Totals totals = rig.solver.max_sum().totals();
      ASSERT_GE(rig.solver.Bound(), optimum - 1e-9);
      ASSERT_GE(objective, std::max(standing, totals.solution) - 1e-9);
      ASSERT_GE(totals.solution, totals.tree_value - 1e-9);
      const bool is_acyclic = rig.RemovedEdges().empty();
      ++(is_acyclic ? acyclic : cyclic);
      if (!is_acyclic) continue;
      ASSERT_NEAR(objective, optimum, 1e-9);
      ASSERT_EQ(rig.solver.Bound(), objective);
    }
  }
  EXPECT_GT(acyclic, 100);
  EXPECT_GT(cyclic, 100);
}

TEST_P(BoundedProperties, NoMessageMakesACycleInAnyOrderOfDelivery) {
  const bool is_exact = GetParam().upkeep == Upkeep::kRebuild;
  for (uint64_t seed = 0; seed < 2; ++seed) {
    Rig rig(WithSeed(seed));
    CoalitionChanges changes(seed, {.agents = 9, .tasks = 10, .candidates = 3, .derived = false});
    Random random(seed);
    for (int step = 0; step < 60; ++step) {
      SCOPED_TRACE(absl::StrCat("seed ", seed, ", step ", step));
      rig.Apply({changes.Next(rig.world)});
      if (!StepWithoutCycles(rig, random.Chance(0.5) ? random.Below(100) : 100'000)) continue;
      ASSERT_NO_FATAL_FAILURE(ExpectRootedAndSpanning(rig));
      if (is_exact) {
        ASSERT_EQ(rig.Branches(), rig.Kruskal());
      }
    }
  }
}

// Graphs wide enough for a subgraph to have many parts outside it.
TEST_P(BoundedProperties, TheTreeSpansALargerGraph) {
  for (uint64_t seed = 0; seed < 2; ++seed) {
    Rig rig(WithSeed(seed));
    Random random(seed);
    const auto task = [&random](int number) {
      TaskSpec spec{.id = absl::StrCat("t", number), .value_by_size = {0, 0, random.Uniform(-1, 1)}};
      std::set<size_t> agents;
      for (int i = 0; i < 3; ++i) agents.insert(random.Below(60));
      for (const size_t agent : agents) spec.candidates.push_back({absl::StrCat(agent), random.Uniform()});
      return AddTask{spec};
    };
    std::vector<Change> batch;
    batch.reserve(100);
    for (int i = 0; i < 60; ++i) batch.emplace_back(AddAgent{{.id = absl::StrCat(i)}});
    for (int i = 0; i < 40; ++i) batch.emplace_back(task(i));
    rig.Solve(batch);
    ASSERT_EQ(rig.Branches(), rig.Kruskal());
    for (int i = 0; i < 25; ++i) {
      const std::string agent = absl::StrCat(random.Below(60));
      batch = {RemoveTask{absl::StrCat("t", i)}, task(40 + i)};
      if (i % 3 == 0) batch.insert(batch.end(), {RemoveAgent{agent}, AddAgent{{.id = agent}}});
      rig.Solve(batch);
      ASSERT_NO_FATAL_FAILURE(ExpectRootedAndSpanning(rig)) << seed << ", " << i;
    }
  }
}

TEST_P(BoundedProperties, ResultsDoNotDependOnBudgets) {
  Rig whole(WithSeed(4));
  Rig sliced(WithSeed(4));
  CoalitionChanges changes(4, {.agents = 8, .tasks = 8});
  Random random(4);
  for (int step = 0; step < 60; ++step) {
    const Change change = changes.Next(whole.world);
    whole.Solve({change});
    sliced.Apply({change});
    while (!sliced.Work(random.Between(0, 30))) {
    }
    ASSERT_EQ(whole.world.rows(), sliced.world.rows());
    ASSERT_EQ(whole.solver.Bound(), sliced.solver.Bound());
    ASSERT_TRUE(whole.meter.traffic() == sliced.meter.traffic());
  }
}

INSTANTIATE_TEST_SUITE_P(All, BoundedProperties,
                         testing::Values(Variant{"Bms", Upkeep::kRebuild, 0}, Variant{"Greedy", Upkeep::kGreedy, 0},
                                         Variant{"K1", Upkeep::kIncremental, 1}, Variant{"K2", Upkeep::kIncremental, 2},
                                         Variant{"K3", Upkeep::kIncremental, 3},
                                         Variant{"K4", Upkeep::kIncremental, 4}),
                         [](const auto& variant) { return variant.param.name; });

TEST(Ighs, EqualsKruskalWhenItReachesTheWholeOfAGrowingGraph) {
  for (uint64_t seed = 0; seed < 10; ++seed) {
    Rig rig({.depth = 100, .shuffle = seed});
    CoalitionChanges changes(seed, {.agents = 12, .tasks = 12, .derived = false});
    for (int step = 0; step < 100; ++step) {
      const Change change = changes.Next(rig.world);
      if (!std::holds_alternative<AddTask>(change) && !std::holds_alternative<AddAgent>(change)) continue;
      rig.Solve({change});
      ASSERT_EQ(rig.Branches(), rig.Kruskal()) << seed << ", " << step;
    }
  }
}

TEST(Ighs, GivesWayToGhsWhenABatchChangesMuchOfTheGraph) {
  Random random(1);
  const auto task = [&random](int i) {
    TaskSpec spec{.id = absl::StrCat("t", i)};
    for (const int step : {0, 1, 7}) spec.candidates.push_back({absl::StrCat((i + step) % 40), random.Uniform()});
    return spec;
  };
  std::vector<TaskSpec> tasks;
  std::vector<Change> batch = {RemoveTask{"t0"}};
  for (int i = 0; i < 40; ++i) {
    tasks.push_back(task(i));
    if (i > 0) batch.emplace_back(UpdateTask{task(i), {TaskField::kCandidates}});
  }
  Rig rig({.depth = 1, .shuffle = 1});
  rig.Solve(WithTheirAgents(tasks));
  rig.Solve(batch);
  ExpectRootedAndSpanning(rig);
  EXPECT_EQ(rig.Branches(), rig.Kruskal());
}

TEST(BoundedSolvers, KeepThePreviousAllocationUntilARepairEnds) {
  for (const char* name : {"bms", "bfms", "greedy-bfms"}) {
    const std::unique_ptr<Engine> engine = *Engine::Create({.config = {.model = Model::kCoalition, .solver = {name}}});
    CoalitionChanges changes(2, {.derived = false});
    int moves = 0;
    for (int step = 0; step < 80; ++step) {
      const std::vector<Assignment> before = engine->world().allocation().Assignments();
      const Change change = changes.Next(engine->world());
      ASSERT_TRUE(engine->Apply({{change}}).ok());
      std::vector<Assignment> possible = before;
      std::erase_if(possible, [&problem = engine->world().problem()](const Assignment& row) {
        const AgentIndex agent = problem.agents.Find(row.agent);
        return !agent || std::ranges::count(problem.agents[agent].candidacies, problem.tasks.Find(row.task)) == 0;
      });
      while (engine->repairing()) {
        ASSERT_EQ(engine->world().allocation().Assignments(), possible) << name << ", " << step;
        Budget budget(20);
        engine->Step(budget);
      }
      ASSERT_EQ(engine->fault(), absl::OkStatus());
      moves += engine->world().allocation().Assignments() != possible ? 1 : 0;
    }
    EXPECT_GT(moves, 10);
  }
}

TEST(BoundedSolvers, ConcludeWithAFeasibleAllocationAndNoBoundAndThenGoOn) {
  const std::unique_ptr<Engine> engine = *Engine::Create({.config = {.model = Model::kCoalition, .solver = {"bfms"}}});
  CoalitionChanges changes(3, {});
  Random random(3);
  int concluded = 0;
  for (int step = 0; step < 300; ++step) {
    ASSERT_TRUE(engine->Apply({{changes.Next(engine->world())}}).ok());
    Budget budget(random.Between(1, 1500));
    engine->Step(budget);
    if (engine->repairing()) {
      engine->Conclude();
      ++concluded;
      ASSERT_EQ(engine->Bound(), std::nullopt);
    } else {
      ASSERT_GE(engine->Bound(), CoalitionOptimum(engine->world()) - 1e-9);
    }
    ASSERT_EQ(engine->fault(), absl::OkStatus());
  }
  EXPECT_THAT(concluded, testing::AllOf(testing::Gt(20), testing::Lt(280)));
}

}  // namespace
}  // namespace muster::bounded
