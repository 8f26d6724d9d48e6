// The default solver of the coalition model, against brute force and its own bound.
#include <algorithm>
#include <bit>
#include <cmath>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "gmock/gmock.h"
#include "solvers/coalition/auto/team_solver.h"
#include "tests/solvers/coalition/live.h"
#include "tests/support/coalition_problems.h"

namespace muster::auto_test {
namespace {

constexpr CoalitionChanges::Shape kSmall = {.agents = 7, .tasks = 8};

void StepFor(Engine& engine, int64_t units) {
  Budget budget(units);
  engine.Step(budget);
}

ProblemSpec Fleet(size_t agents) {
  ProblemSpec problem;
  for (size_t i = 0; i < agents; ++i) problem.agents.push_back({.id = absl::StrCat("a", i)});
  return problem;
}

// A team's value is drawn up to `weight` times its size to the power `synergy`.
TaskSpec TableTask(Random& random, size_t number, size_t agents, size_t candidates, double synergy, double weight = 1) {
  TaskSpec task{.id = absl::StrCat("t", number), .value_table = {0}};
  std::vector<AgentSpec> fleet = Fleet(agents).agents;
  random.Shuffle(fleet);
  for (size_t i = 0; i < candidates; ++i) task.candidates.push_back({fleet[i].id});
  for (size_t mask = 1; mask < size_t{1} << candidates; ++mask) {
    task.value_table.push_back(weight * std::pow(std::popcount(mask), synergy) * random.Uniform(0.2, 1));
  }
  return task;
}

ProblemSpec Tables(Random& random, size_t agents, size_t tasks, size_t candidates, double synergy) {
  ProblemSpec problem = Fleet(agents);
  for (size_t i = 0; i < tasks; ++i) problem.tasks.push_back(TableTask(random, i, agents, candidates, synergy));
  return problem;
}

// Checks the best team, and the bid for each candidate, against every team.
void ExpectExact(const World& world, TaskIndex task, Random& random) {
  coalition::TeamSolver teams(world);
  teams.Load(task);
  const std::vector<Edge>& edges = world.problem().tasks[task].edges;
  const TeamValue& value = world.ValueOf(task);
  IndexMap<AgentIndex, double> costs;
  for (const Edge& edge : edges) costs[edge.agent] = std::max(0.0, random.Uniform(-0.3, 0.6));
  const auto cost = [&costs](AgentIndex agent) { return costs[agent]; };
  const auto net = [&](Team team) {
    double total = value.Allows(team) ? value(team) : -HUGE_VAL;
    for (const uint32_t member : team) total -= cost(edges[member].agent);
    return total;
  };
  std::vector<double> with(edges.size(), -HUGE_VAL);
  std::vector<double> without(edges.size(), 0);
  double best = 0;
  for (size_t mask = 1; mask < size_t{1} << edges.size(); ++mask) {
    coalition::Members team;
    for (size_t rest = mask; rest != 0; rest &= rest - 1) team.push_back(std::countr_zero(rest));
    const double total = net(team);
    best = std::max(best, total);
    for (size_t i = 0; i < edges.size(); ++i) {
      double& kept = (mask >> i & 1) != 0 ? with[i] : without[i];
      kept = std::max(kept, total);
    }
  }
  ASSERT_NEAR(teams.Best(task, cost), best, 1e-12);
  ASSERT_NEAR(net(teams.best()), best, 1e-12);
  for (size_t i = 0; i < edges.size(); ++i) {
    const double bid = with[i] + cost(edges[i].agent) - without[i];
    ASSERT_NEAR(std::max(0.0, teams.Bid(task, edges[i].agent, cost)), std::max(0.0, bid), 1e-12);
  }
}

TEST(CoalitionAuto, SolvesATaskOfEveryFormExactly) {
  const std::unique_ptr<Engine> engine = Solved({"auto"});
  CoalitionChanges changes(1, {.agents = 9, .tasks = 4, .candidates = 7});
  Random random(1);
  for (int step = 0; step < 600; ++step) {
    ASSERT_EQ(engine->Apply({{changes.Next(engine->world())}}), absl::OkStatus());
    for (const TaskIndex task : engine->world().problem().tasks) ExpectExact(engine->world(), task, random);
    ASSERT_FALSE(HasFailure()) << step;
  }
}

TEST(CoalitionAuto, SolvesLargeTablesAndLargeTeamsExactly) {
  Random random(2);
  ProblemSpec problem = Fleet(14);
  for (const size_t candidates : {10, 11, 12, 14}) {
    TaskSpec task = TableTask(random, candidates, 14, candidates, 0.5);
    task.value_by_size = {0, 0.4, -0.2, 0.3};
    if (candidates == 14) task.value_table.clear();
    for (CandidateSpec& candidate : task.candidates) candidate.value = random.Uniform(0.2, 1);
    if (candidates == 14) task.value_by_size.resize(15, 0.1);
    problem.tasks.push_back(task);
  }
  const std::unique_ptr<Engine> engine = Solved({"auto", {{"effort", 0}}}, problem);
  for (const TaskIndex task : engine->world().problem().tasks) ExpectExact(engine->world(), task, random);
}

TEST(CoalitionAuto, IsTheDefaultAndSendsNoMessages) {
  const std::unique_ptr<Engine> engine = Solved({}, ThreeFiresTwoCrews());
  EXPECT_EQ(engine->solver_name(), "auto");
  EXPECT_EQ(engine->world().Objective(), 50);
  EXPECT_NEAR(engine->Bound().value_or(0), 50, 0.05);
  EXPECT_EQ(engine->traffic().messages, 0);
}

TEST(CoalitionAuto, CountsACheckForEachCandidateThatItWeighs) {
  // A lone task has no rival to bid against. Its best team is sought three times: when it is read, for the bound, and
  // in the auction. That a table has 2^n teams makes no difference.
  Random random(1);
  for (const size_t count : {1, 4, 12}) {
    for (const bool has_table : {false, true}) {
      TaskSpec task = TableTask(random, 0, count, count, 1);
      if (!has_table) task.value_table.clear();
      for (CandidateSpec& candidate : task.candidates) candidate.value = 1;
      const std::unique_ptr<Engine> engine = Solved({"auto", {{"effort", 0}}, 0, 0}, Fleet(count));
      EXPECT_EQ(engine->traffic().nccc, 0);
      const Traffic cost = Answer(*engine, {AddTask{task}});
      EXPECT_EQ(cost.nccc, 3 * count);
      EXPECT_EQ(cost.checks, cost.nccc);
      // This changes nothing for the task.
      EXPECT_EQ(Answer(*engine, {AddAgent{{.id = "bystander"}}}).nccc, 0);
    }
  }
}

TEST(CoalitionAuto, CountsACheckForEachCandidateOfABid) {
  const std::unique_ptr<Engine> engine = Solved({"auto"}, ThreeFiresTwoCrews());
  const TaskIndex task = *engine->world().problem().tasks.begin();
  coalition::TeamSolver teams(engine->world());
  teams.Load(task);
  const uint64_t before = teams.checks();
  teams.Bid(task, teams.candidates(task)[0].agent, [](AgentIndex) { return 1.0; });
  EXPECT_EQ(teams.checks() - before, 6);  // Two medics and four firefighters.
}

TEST(CoalitionAuto, StaysOptimalOrNearUnderRandomChanges) {
  int optimal = 0;
  double earned = 0;
  double possible = 0;
  for (uint64_t seed = 0; seed < 10; ++seed) {
    const std::unique_ptr<Engine> engine = Solved({.seed = seed, .switching_cost = 0});
    CoalitionChanges changes(seed, kSmall);
    for (int step = 0; step < 100; ++step) {
      Answer(*engine, {changes.Next(engine->world())});
      const double optimum = CoalitionOptimum(engine->world());
      ASSERT_GE(engine->Bound().value_or(-1), optimum) << seed << ", " << step;
      optimal += engine->world().Objective() > optimum - 1e-9 ? 1 : 0;
      earned += engine->world().Objective();
      possible += optimum;
    }
  }
  EXPECT_GE(optimal, 990);
  EXPECT_GE(earned, 0.9995 * possible);
}

TEST(CoalitionAuto, SolvesAnAssignmentProblemExactlyInItsRepair) {
  for (uint64_t seed = 0; seed < 100; ++seed) {
    Random random(seed);
    const auto anywhere = [&random] { return Location{static_cast<double>(random.Below(6)), 0}; };
    ProblemSpec problem{.config = {.model = Model::kCoalition}};
    for (size_t i = 1 + random.Below(6); i > 0; --i)
      problem.agents.push_back({.id = absl::StrCat("a", i), .location = anywhere()});
    for (size_t i = 1 + random.Below(6); i > 0; --i) {
      problem.tasks.push_back({.id = absl::StrCat("t", i),
                               .location = anywhere(),
                               .demand = {.value = random.Uniform(1, 5), .range = 3, .travel_cost = 1}});
    }
    const std::unique_ptr<Engine> engine = *Engine::Create(problem);
    for (Budget budget; engine->repairing();) engine->Step(budget);
    EXPECT_NEAR(engine->world().Objective(), CoalitionOptimum(engine->world()), 1e-9) << seed;
    EXPECT_NEAR(engine->Bound().value_or(-1), engine->world().Objective(), 1e-9) << seed;
  }
}

TEST(CoalitionAuto, KeepsItsBoundTrueAndProposesOnlyGainsWhenInterrupted) {
  for (uint64_t seed = 0; seed < 10; ++seed) {
    const std::unique_ptr<Engine> engine = Solved({.seed = seed});
    CoalitionChanges changes(seed, kSmall);
    Random random(seed);
    for (int step = 0; step < 150; ++step) {
      ASSERT_EQ(engine->Apply({{changes.Next(engine->world())}}), absl::OkStatus());
      const double optimum = CoalitionOptimum(engine->world());
      for (size_t slices = random.Below(30); slices > 0; --slices) {
        const std::vector<Assignment> rows = RowsOf(*engine);
        const double objective = engine->world().Objective();
        random.Chance(0.03) ? engine->Conclude() : StepFor(*engine, random.Between(1, 100));
        ASSERT_EQ(engine->fault(), absl::OkStatus());
        ASSERT_GE(engine->Bound().value_or(optimum), optimum) << seed << ", " << step;
        ASSERT_TRUE(RowsOf(*engine) == rows || engine->world().Objective() > objective) << seed << ", " << step;
      }
    }
  }
}

TEST(CoalitionAuto, FindsSmallGainsBesideValuesABillionTimesLarger) {
  for (uint64_t seed = 0; seed < 30; ++seed) {
    Random random(seed);
    const auto tier = [&random](size_t number) { return TableTask(random, number, 8, 3, 0, number < 2 ? 1e9 : 1); };
    ProblemSpec problem = Fleet(8);
    for (size_t i = 0; i < 12; ++i) problem.tasks.push_back(tier(i));
    const std::unique_ptr<Engine> engine = Solved({.seed = seed, .switching_cost = 0}, problem);
    for (size_t step = 0; step < 4; ++step) {
      const double optimum = CoalitionOptimum(engine->world());
      EXPECT_NEAR(engine->world().Objective(), optimum, 1e-3) << seed << ", " << step;
      EXPECT_GE(engine->Bound().value_or(0), optimum);
      const TaskSpec task = tier(step);
      Answer(*engine, {RemoveTask{task.id}, AddTask{task}});
    }
  }
}

TEST(CoalitionAuto, MovesNobodyForATie) {
  ProblemSpec problem = Fleet(20);
  const auto task = [](int number) {
    return TaskSpec{.id = absl::StrCat("t", number), .demand = {.value = 0.1, .min_team = 2}};
  };
  for (int i = 0; i < 15; ++i) problem.tasks.push_back(task(i));
  const std::unique_ptr<Engine> engine = Solved({"auto", {{"effort", 0.1}}}, problem);
  const std::vector<Assignment> rows = RowsOf(*engine);
  ASSERT_EQ(rows.size(), 20);
  for (int i = 15; i < 25; ++i) Answer(*engine, {AddTask{task(i)}});
  EXPECT_EQ(RowsOf(*engine), rows);
}

TEST(CoalitionAuto, FillsTeamsOfAHundredFromHundredsOfCandidates) {
  ProblemSpec problem = Fleet(250);
  for (const int value : {10, 30, 20}) {
    problem.tasks.push_back(
        {.id = std::to_string(value), .demand = {.value = value, .min_team = 100, .max_candidates = 250}});
  }
  EXPECT_EQ(Solved({"auto", {{"effort", 0.05}}}, problem)->world().Objective(), 50);
}

TEST(CoalitionAuto, ClosesTheGapOfALargeSparseProblemAndRepairsItLocally) {
  Random random(3);
  const std::unique_ptr<Engine> engine = Solved({"auto"}, Tables(random, 300, 600, 3, 0));
  EXPECT_GE(engine->world().Objective(), 0.9999 * engine->Bound().value_or(HUGE_VAL));
  const uint64_t cold = engine->traffic().checks;
  std::vector<uint64_t> checks;
  for (size_t i = 0; i < 101; ++i) {
    const TaskSpec task = TableTask(random, i, 300, 3, 0);
    checks.push_back(Answer(*engine, {RemoveTask{task.id}, AddTask{task}}).checks);
  }
  std::ranges::sort(checks);
  EXPECT_LT(50 * checks[50], cold);
  EXPECT_GE(engine->world().Objective(), 0.995 * engine->Bound().value_or(HUGE_VAL));
}

TEST(CoalitionAuto, SearchesAlikeHoweverTheWorkIsSliced) {
  Random random(4);
  ProblemSpec problem = Tables(random, 60, 40, 6, 1.2);
  problem.config = {.model = Model::kCoalition, .solver = {"auto", {{"effort", 0.05}}, 7}};
  const std::unique_ptr<Engine> whole = Solved(problem.config.solver, problem);
  const std::unique_ptr<Engine> sliced = Engine::Create(problem).value();
  int64_t longest = 0;
  while (!sliced->idle()) {
    Budget budget(1);
    sliced->Step(budget);
    longest = std::max(longest, budget.spent());
  }
  EXPECT_EQ(RowsOf(*sliced), RowsOf(*whole));
  EXPECT_EQ(sliced->traffic(), whole->traffic());
  EXPECT_EQ(sliced->Bound(), whole->Bound());
  EXPECT_GT(whole->Bound().value_or(0), 1.001 * whole->world().Objective()) << "the gap has to be open for a search";
  EXPECT_LT(longest, 600);
}

}  // namespace
}  // namespace muster::auto_test
