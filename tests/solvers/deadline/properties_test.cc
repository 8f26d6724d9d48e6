// What holds for every registered solver of the deadline model, on seeded problems under all four rate rules.
#include <algorithm>
#include <memory>
#include <utility>

#include "gmock/gmock.h"
#include "tests/solvers/deadline/problems.h"

namespace muster {
namespace {

constexpr Scale kTown = {.agents = 7, .tasks = 30, .side = 12, .last_release = 120, .longest_window = 60};
constexpr uint64_t kTowns = 40;

// Makes random changes that the world will accept.
class Meddler {
 public:
  Meddler(const World& world, uint64_t seed) : world_(world), random_(seed) {}

  Change Next() {
    const Problem& problem = world_.problem();
    const std::string new_id = "new" + std::to_string(++made_);
    const size_t kind = random_.Below(12);
    if (kind == 0 || problem.agents.empty()) return AddAgent{OddAgent(new_id)};
    if (kind <= 3 || problem.tasks.empty()) return AddTask{OddTask(new_id)};
    if (kind == 4) return RemoveAgent{AnyId(problem.agents)};
    if (kind <= 6) return UpdateAgent{OddAgent(AnyId(problem.agents)), {static_cast<AgentField>(random_.Below(3))}};
    if (kind == 7) return RemoveTask{AnyId(problem.tasks)};
    if (kind == 8) return CompleteTask{AnyId(problem.tasks)};
    if (kind == 9) return UpdateTask{OddTask(AnyId(problem.tasks)), {static_cast<TaskField>(random_.Below(3))}};
    return AdvanceClock{.seconds = random_.Between(1, 15), .relative = true};
  }

 private:
  template <typename Items>
  std::string AnyId(const Items& items) {
    return items[items.begin()[static_cast<ptrdiff_t>(random_.Below(items.size()))]].id;
  }
  AgentSpec OddAgent(const std::string& id) {
    AgentSpec agent = RandomAgent(random_, id, kTown);
    if (random_.Chance(0.1)) agent.location.reset();
    if (random_.Chance(0.1)) agent.speed = 0;
    if (random_.Chance(0.1)) agent.work_rate = 0;
    return agent;
  }
  TaskSpec OddTask(const std::string& id) {
    TaskSpec task = RandomTask(random_, id, kTown, world_.now());
    if (random_.Chance(0.1)) task.location.reset();
    if (random_.Chance(0.1)) task.workload = 0;
    if (random_.Chance(0.1)) task.priority = 0;
    if (random_.Chance(0.2)) task.completion = Completion::kReported;
    return task;
  }

  const World& world_;
  Random random_;
  int made_ = 0;
};

class EveryDeadlineSolver : public testing::TestWithParam<std::string> {
 protected:
  static std::unique_ptr<Engine> Start(uint64_t seed) {
    ProblemSpec problem = RandomProblem(seed, kTown);
    problem.config.solver = {GetParam(), QuickParameters(GetParam())};
    // A solver that does not go idle soon runs into this limit, which is a fault.
    return Engine::Create(std::move(problem), {.max_repair_work = 10'000'000}).value();
  }
};
INSTANTIATE_TEST_SUITE_P(Registered, EveryDeadlineSolver, testing::ValuesIn(DeadlineSolverNames()),
                         [](const auto& solver) {
                           std::string name = solver.param;
                           std::ranges::replace(name, '-', '_');
                           return name;
                         });

TEST_P(EveryDeadlineSolver, CompletesEveryTaskThatItWorksOn) {
  for (uint64_t seed = 0; seed < kTowns; ++seed) {
    const RunResult result = Solved(RandomProblem(seed, kTown), GetParam());
    EXPECT_GT(result.objective, 0) << "seed " << seed;
    for (const Outcome& outcome : result.outcomes) {
      EXPECT_EQ(outcome.ending == Ending::kCompleted, !outcome.agents.empty())
          << "seed " << seed << ", " << outcome.task;
    }
  }
}

TEST_P(EveryDeadlineSolver, DoesNotSeeTasksBeforeTheirRelease) {
  static constexpr Seconds kCut = 60;
  const auto before_the_cut = [](std::vector<Assignment> stays) {
    std::erase_if(stays, [](const Assignment& stay) { return stay.start >= kCut; });
    for (Assignment& stay : stays) stay.end = std::min(stay.end, kCut);
    return stays;
  };
  for (uint64_t seed = 0; seed < kTowns; ++seed) {
    ProblemSpec problem = RandomProblem(seed, kTown);
    const std::vector<Assignment> with_all = before_the_cut(Solved(problem, GetParam()).assignments);
    ASSERT_GT(std::erase_if(problem.tasks, [](const TaskSpec& task) { return task.release >= kCut; }), 0);
    ASSERT_FALSE(with_all.empty());
    EXPECT_EQ(before_the_cut(Solved(problem, GetParam()).assignments), with_all) << "seed " << seed;
  }
}

TEST_P(EveryDeadlineSolver, DoesNotDependOnTheOrderOfItsInput) {
  const std::vector<TimedChange> dropouts = {{10, RemoveAgent{"a0"}}, {25, RemoveAgent{"a1"}}};
  for (uint64_t seed = 0; seed < kTowns; ++seed) {
    ProblemSpec problem = RandomProblem(seed, kTown);
    const RunResult as_given = Solved(problem, GetParam(), dropouts);
    Random random(seed);
    random.Shuffle(problem.agents);
    random.Shuffle(problem.tasks);
    const RunResult shuffled = Solved(problem, GetParam(), dropouts);
    EXPECT_EQ(shuffled.assignments, as_given.assignments) << "seed " << seed;
    EXPECT_EQ(shuffled.traffic, as_given.traffic) << "seed " << seed;
  }
}

TEST_P(EveryDeadlineSolver, DoesNotDependOnWhereBudgetsCutItsWork) {
  const auto run = [](uint64_t seed, int64_t units) {
    const std::unique_ptr<Engine> engine = Start(seed);
    Meddler meddler(engine->world(), seed);
    for (int change = 0; change < 60; ++change) {
      EXPECT_EQ(engine->Apply({.changes = {meddler.Next()}}), absl::OkStatus());
      while (!engine->idle()) {
        Budget budget(units);
        engine->Step(budget);
      }
    }
    return std::tuple(engine->world().TakeFinishedStays(), engine->world().allocation().Assignments(),
                      engine->traffic());
  };
  for (uint64_t seed = 0; seed < kTowns; ++seed)
    EXPECT_EQ(run(seed, 1), run(seed, Budget::kUnlimited)) << "seed " << seed;
}

// Only a crew that has begun, and reports for itself, stays at a task that will be late.
void CheckCrewsOfLateTasks(const World& world) {
  for (const TaskIndex task : world.problem().tasks) {
    const Outlook outlook = world.OutlookOf(task);
    if (outlook.completes || outlook.awaits_report) continue;
    for (const AgentIndex agent : world.allocation().crew(task)) {
      const Stay& first = world.allocation().stays(agent)[0];
      ASSERT_TRUE(world.problem().EndsByReport(task) && first.task == task && first.start < world.now());
    }
  }
}

// Changes come between any two slices of work, repairs are cut short, and other solvers take over and hand back.
TEST_P(EveryDeadlineSolver, GoesIdleWithoutAFaultUnderLiveChanges) {
  const std::vector<std::string> solvers = DeadlineSolverNames();
  for (uint64_t seed = 0; seed < kTowns; ++seed) {
    SCOPED_TRACE(seed);
    const std::unique_ptr<Engine> engine = Start(seed);
    const World& world = engine->world();
    Meddler meddler(world, seed);
    Random random(~seed);
    bool cut_short = false;  // The rest of such a repair waits for the next news.
    for (int change = 0; change < 300; ++change) {
      const std::string name = random.Chance(0.7) ? GetParam() : solvers[random.Below(solvers.size())];
      const SetSolver choice{name, QuickParameters(name)};
      ASSERT_EQ(engine->Apply({.changes = {random.Chance(0.03) ? choice : meddler.Next()}}), absl::OkStatus());
      if (engine->repairing()) cut_short = false;
      for (size_t slices = random.Below(30); slices > 0; --slices) {
        Budget budget(random.Between(1, 30));
        engine->Step(budget);
      }
      if (random.Chance(0.1)) {
        engine->Conclude();
        cut_short = true;
      }
      ASSERT_EQ(engine->fault(), absl::OkStatus());
      if (random.Chance(0.7) || cut_short) continue;

      engine->Settle();
      ASSERT_EQ(engine->fault(), absl::OkStatus());
      ASSERT_NO_FATAL_FAILURE(CheckCrewsOfLateTasks(world));
    }
    EXPECT_GT(world.history().completed, 0);
  }
}

// What a solver has kept between changes must not make it overlook anything.
TEST_P(EveryDeadlineSolver, LeavesNoTaskThatAnIdleAgentCouldCompleteAlone) {
  for (uint64_t seed = 0; seed < 4 * kTowns; seed += 4) {  // Additive rates.
    const std::unique_ptr<Engine> engine = Start(seed);
    const World& world = engine->world();
    const Problem& problem = world.problem();
    Meddler meddler(world, seed);
    for (int change = 0; change < 100; ++change) {
      ASSERT_EQ(engine->Apply({.changes = {meddler.Next()}}), absl::OkStatus());
      engine->Settle();
      for (const AgentIndex agent : problem.agents) {
        for (const TaskIndex task : problem.tasks) {
          const Outlook outlook = world.OutlookOf(task);
          if (world.allocation().current(agent) || outlook.completes || outlook.awaits_report) continue;
          const Seconds spare =
              problem.tasks[task].deadline - world.now() - problem.Trip(agent, world.Position(agent), task);
          ASSERT_FALSE((problem.tasks[task].priority > 0 || GetParam() != "dsa-sdp") && spare >= 0 &&
                       problem.agents[agent].work_rate * static_cast<double>(spare) >= world.Remaining(task))
              << "seed " << seed << ", change " << change << ": " << problem.agents[agent].id << " at "
              << problem.tasks[task].id;
        }
      }
    }
  }
}

}  // namespace
}  // namespace muster
