// What holds for every registered solver of the growth model.
#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>

#include "absl/strings/str_cat.h"
#include "gmock/gmock.h"
#include "tests/solvers/growth/problems.h"
#include "tests/support/test_world.h"

namespace muster::growth {
namespace {

constexpr FireShape kVillage = {
    .agents = 6, .fires = 6, .side = 30, .mixed = true, .fierceness = 0.4, .last_release = 200};

std::vector<std::string> GrowthSolverNames() {
  std::vector<std::string> names;
  for (const SolverType& type : AllSolvers()) {
    if (type.model == Model::kGrowth) names.push_back(type.name);
  }
  return names;
}

// Keeps a search short.
Parameters Brief(const std::string& solver) { return solver == "auto" ? Parameters{{"effort", 3000}} : Parameters{}; }

// Makes random changes that the world will accept, some with extreme numbers.
class Arsonist {
 public:
  Arsonist(const World& world, uint64_t seed) : world_(world), random_(seed) {}

  Change Next() {
    constexpr std::array kTaskFields = {TaskField::kLocation, TaskField::kWorkload, TaskField::kGrowth,
                                        TaskField::kCompletion, TaskField::kRelease};
    const Problem& problem = world_.problem();
    const std::string new_id = absl::StrCat("new", ++made_);
    const size_t kind = random_.Below(14);
    if (kind == 0 || problem.agents.empty()) return AddAgent{OddAgent(new_id)};
    if (kind <= 3 || problem.tasks.empty()) return AddTask{OddTask(new_id)};
    if (kind == 4) return RemoveAgent{AnyId(problem.agents)};
    if (kind <= 6) return UpdateAgent{OddAgent(AnyId(problem.agents)), {static_cast<AgentField>(random_.Below(3))}};
    if (kind == 7) return RemoveTask{AnyId(problem.tasks)};
    if (kind == 8) return CompleteTask{AnyId(problem.tasks)};
    if (kind <= 10) return UpdateTask{OddTask(AnyId(problem.tasks)), {kTaskFields[random_.Below(kTaskFields.size())]}};
    return AdvanceClock{.seconds = random_.Between(1, 15), .relative = true};
  }

 private:
  template <typename Items>
  std::string AnyId(const Items& items) {
    return items[items.begin()[static_cast<ptrdiff_t>(random_.Below(items.size()))]].id;
  }
  void Distort(double& number) {
    constexpr std::array kExtremes = {0.0, 5e-324, 1e-9, 1e15};
    if (random_.Chance(0.12)) number = kExtremes[random_.Below(kExtremes.size())];
  }
  AgentSpec OddAgent(const std::string& id) {
    AgentSpec agent = RandomEngine(random_, id, kVillage);
    agent.work_rate *= 10;
    if (random_.Chance(0.1)) agent.location.reset();
    Distort(agent.speed);
    Distort(agent.work_rate);
    return agent;
  }
  TaskSpec OddTask(const std::string& id) {
    TaskSpec task = RandomFire(random_, id, kVillage);
    Distort(task.location->x);
    if (random_.Chance(0.1)) task.location.reset();
    if (random_.Chance(0.2)) task.release = world_.now() + random_.Between(1, 20);
    if (random_.Chance(0.2)) task.completion = Completion::kReported;
    task.growth.fit = random_.Chance(0.2);
    Growth& growth = task.growth;
    for (double* number : {&task.workload, &growth.coefficient, &growth.exponent, &growth.steepness}) Distort(*number);
    return task;
  }

  const World& world_;
  Random random_;
  int made_ = 0;
};

class EveryGrowthSolver : public testing::TestWithParam<std::string> {
 protected:
  static std::unique_ptr<Engine> Start(ProblemSpec problem) {
    return Settled(std::move(problem), GetParam(), Brief(GetParam()));
  }
  static RunResult Solve(ProblemSpec problem) { return Solved(std::move(problem), GetParam(), Brief(GetParam())); }
};
INSTANTIATE_TEST_SUITE_P(Registered, EveryGrowthSolver, testing::ValuesIn(GrowthSolverNames()), [](const auto& solver) {
  std::string name = solver.param;
  std::ranges::replace(name, '-', '_');
  return name;
});

// Changes come between any two slices of work, repairs are cut short, and other solvers take over and hand back.
TEST_P(EveryGrowthSolver, GoesIdleWithoutAFaultUnderLiveChanges) {
  const std::vector<std::string> solvers = GrowthSolverNames();
  for (uint64_t seed = 0; seed < 20; ++seed) {
    SCOPED_TRACE(seed);
    ProblemSpec problem = MakeFires(kVillage, seed).problem;
    problem.config.wall_clock = seed % 2 == 1;  // Then the clock does not wait for a search.
    const std::unique_ptr<Engine> engine = Start(std::move(problem));
    Arsonist arsonist(engine->world(), seed);
    Random random(~seed);
    for (int change = 0; change < 200; ++change) {
      const std::string other = random.Chance(0.7) ? GetParam() : solvers[random.Below(solvers.size())];
      const Change next = random.Chance(0.03) ? SetSolver{other, Brief(other)} : arsonist.Next();
      if (const auto* advance = std::get_if<AdvanceClock>(&next)) {
        engine->RunClockTo(advance->Target(engine->world().now()));
      } else {
        ASSERT_EQ(engine->Apply({.changes = {next}}), absl::OkStatus());
      }
      for (size_t slices = random.Below(30); slices > 0; --slices) {
        Budget budget(random.Between(1, 60));
        engine->Step(budget);
      }
      if (random.Chance(0.1)) engine->Conclude();
      if (random.Chance(0.3)) engine->Settle();
      ASSERT_EQ(engine->fault(), absl::OkStatus()) << change;
      ASSERT_TRUE(std::isfinite(engine->world().Objective() + engine->Bound().value_or(0))) << change;
    }
    EXPECT_GT(engine->world().history().completed, 0);
  }
}

TEST_P(EveryGrowthSolver, DoesNotSeeTasksBeforeTheirRelease) {
  static constexpr Seconds kCut = 100;
  const auto before_the_cut = [](std::vector<Assignment> stays) {
    std::erase_if(stays, [](const Assignment& stay) { return stay.start >= kCut; });
    for (Assignment& stay : stays) stay.end = std::min(stay.end, kCut);
    return stays;
  };
  size_t left_out = 0;
  for (uint64_t seed = 0; seed < 8; ++seed) {
    ProblemSpec problem = MakeFires(kVillage, seed).problem;
    const std::vector<Assignment> with_all = before_the_cut(Solve(problem).assignments);
    left_out += std::erase_if(problem.tasks, [](const TaskSpec& task) { return task.release >= kCut; });
    ASSERT_FALSE(with_all.empty());
    EXPECT_EQ(before_the_cut(Solve(problem).assignments), with_all) << "seed " << seed;
  }
  EXPECT_GT(left_out, 8);
}

TEST_P(EveryGrowthSolver, DoesNotDependOnWhereBudgetsCutItsWork) {
  const auto run = [](uint64_t seed, int64_t units) {
    const std::unique_ptr<Engine> engine = Start(MakeFires(kVillage, seed).problem);
    Arsonist arsonist(engine->world(), seed);
    for (int change = 0; change < 50; ++change) {
      EXPECT_EQ(engine->Apply({.changes = {arsonist.Next()}}), absl::OkStatus());
      while (!engine->idle()) {
        Budget budget(units);
        engine->Step(budget);
      }
    }
    return std::tuple(engine->world().TakeFinishedStays(), engine->world().allocation().Assignments(),
                      engine->traffic(), engine->reassignments(), engine->Bound());
  };
  for (uint64_t seed = 0; seed < 8; ++seed) EXPECT_EQ(run(seed, 1), run(seed, Budget::kUnlimited)) << "seed " << seed;
}

TEST_P(EveryGrowthSolver, ReturnsSoonAfterItsBudgetIsExhausted) {
  ProblemSpec problem = MakeFires({.agents = 200, .fires = 400, .side = 500, .fierceness = 0.05}, 1).problem;
  problem.config.solver = {.name = GetParam(), .parameters = Brief(GetParam())};
  const std::unique_ptr<Engine> engine = Engine::Create(std::move(problem)).value();
  int64_t longest = 0;
  while (!engine->idle()) {
    Budget budget(10);
    engine->Step(budget);
    longest = std::max(longest, budget.spent());
  }
  EXPECT_LT(longest, 10'000);
  EXPECT_GT(engine->world().allocation().staffed_tasks(), 0);
}

TEST_P(EveryGrowthSolver, CostsNothingEachSecondWhileThereIsNothingToDecide) {
  const AgentSpec fixed{.id = "a", .location = Location{0}, .speed = 0};
  for (const ProblemSpec& problem : {
           Fires({EngineAt("a", 0), EngineAt("b", 5)}, {FireAt("only", 0, 1e6, 1e-7)}),
           Fires({}, {FireAt("x", 0, 9, 0.01), FireAt("y", 0, 9, 0.01)}),
           Fires({fixed}, {FireAt("here", 0, 1e6, 1e-7), FireAt("away", 9, 1e6, 1e-7)}),
           Fires({EngineAt("a", 0)}, {FireAt("lost", 0, 1e6, 0.01), FireAt("too", 9, 1e6, 0.01)}),
           Fires({EngineAt("a", 0)}, {FireAt("steady", 0, 1e6, 0), FireAt("too", 9, 1e6, 0)}),
       }) {
    const std::unique_ptr<Engine> engine = Start(problem);
    const Traffic before = engine->traffic();
    Answer(*engine, AdvanceClock{.seconds = 100});
    EXPECT_EQ(engine->traffic(), before) << problem.tasks[0].id;
  }
}

TEST_P(EveryGrowthSolver, SavesWhatItCanAndThenSlowsAnUncontainableTask) {
  const std::unique_ptr<Engine> engine =
      Start(Fires({EngineAt("a", 0)}, {FireAt("lost", 1, 200, 0.01), FireAt("small", 3, 2, 0.01)}));
  EXPECT_EQ(TaskOf(*engine, "a"), "small");
  Answer(*engine, AdvanceClock{.seconds = 10});
  EXPECT_EQ(TaskOf(*engine, "a"), "lost");
  // With help it can be contained after all.
  Answer(*engine, AddAgent{EngineAt("b", 0, 50)});
  Answer(*engine, AdvanceClock{.seconds = 30});
  EXPECT_EQ(engine->world().history().completed, 2);
}

TEST_P(EveryGrowthSolver, LeavesAnAgentWithATaskThatAwaitsItsReport) {
  ProblemSpec problem = Fires({EngineAt("a", 0)}, {FireAt("first", 0, 2, 0.01)});
  problem.config.completion = Completion::kReported;
  const std::unique_ptr<Engine> engine = Start(problem);
  Answer(*engine, AdvanceClock{.seconds = 10});
  Answer(*engine, AddTask{FireAt("second", 5, 2, 0.01)});
  EXPECT_EQ(TaskOf(*engine, "a"), "first");
  Answer(*engine, CompleteTask{"first"});
  EXPECT_EQ(TaskOf(*engine, "a"), "second");
}

TEST_P(EveryGrowthSolver, StartsFromTheStandingAllocation) {
  // Both have arrived, each at a fire of its own. `all-on-one` has one answer whatever stands.
  const std::unique_ptr<Engine> engine =
      Settled(Fires({EngineAt("a", 40), EngineAt("b", 0)}, {FireAt("west", 0, 30, 0.01), FireAt("east", 40, 30, 0.01)}),
              "uniform");
  Answer(*engine, SetSolver{GetParam()});
  EXPECT_EQ(engine->reassignments(), GetParam() == "all-on-one" ? 1 : 0);
}

}  // namespace
}  // namespace muster::growth
