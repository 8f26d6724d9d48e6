#include "gmock/gmock.h"
#include "solvers/engine.h"
#include "tests/support/coalition_problems.h"

namespace muster {
namespace {

std::unique_ptr<Engine> StartSdpop(ProblemSpec problem, Parameters parameters = {}) {
  problem.config = {.model = Model::kCoalition,
                    .solver = {.name = "sdpop", .parameters = std::move(parameters), .switching_cost = 0}};
  std::unique_ptr<Engine> engine = *Engine::Create(std::move(problem));
  engine->Settle();
  return engine;
}

TEST(Sdpop, IsOptimalAfterAnyChangesEvenInTheMiddleOfARepair) {
  for (uint64_t seed = 0; seed < 30; ++seed) {
    const std::unique_ptr<Engine> engine = StartSdpop({});
    CoalitionChanges changes(seed, {.agents = 7, .tasks = 7});
    Random random(seed);
    for (int step = 0; step < 100; ++step) {
      ASSERT_TRUE(engine->Apply({{changes.Next(engine->world())}}).ok());
      if (random.Chance(0.5)) {
        Budget budget(random.Between(1, 200));
        if (random.Chance(0.5)) engine->Step(budget);
        continue;
      }
      engine->Settle();
      ASSERT_EQ(engine->fault(), absl::OkStatus());
      ASSERT_NEAR(engine->world().Objective(), CoalitionOptimum(engine->world()), 1e-9) << seed << ", " << step;
      ASSERT_EQ(engine->Bound(), engine->world().Objective());
    }
  }
}

TEST(Sdpop, ReusesItsTablesAfterAChange) {
  // Agent i shares task i with agent i / 2: a binary tree of depth 10.
  ProblemSpec problem;
  Random random(1);
  for (int i = 1; i < 1024; ++i) {
    problem.agents.push_back({.id = absl::StrCat(i)});
    if (i == 1) continue;
    problem.tasks.push_back({.id = absl::StrCat(i),
                             .candidates = {{absl::StrCat(i)}, {absl::StrCat(i / 2)}},
                             .value_table = {0, random.Uniform(), random.Uniform(), random.Uniform()}});
  }
  const std::unique_ptr<Engine> engine = StartSdpop(problem);
  const Traffic cold = engine->traffic();
  ASSERT_TRUE(engine->Apply({{UpdateTask{{.id = "700", .value_table = {0, 0, 0, 9}}, {TaskField::kValueTable}}}}).ok());
  engine->Settle();
  EXPECT_EQ(engine->world().allocation().crew(engine->world().problem().tasks.Find("700")).size(), 2);
  EXPECT_GT(cold.messages, 3000);
  EXPECT_LT((engine->traffic() - cold).messages, 60);
}

TEST(Sdpop, RefusesBeforeItsMemoryLimitAndRecoversWhenTheProblemShrinks) {
  ProblemSpec problem{.tasks = {{.id = "small", .candidates = {{"0", 1}}}}};
  TaskSpec wide{.id = "wide"};
  for (int i = 0; i < 17; ++i) {
    problem.agents.push_back({.id = absl::StrCat(i)});
    wide.candidates.push_back({absl::StrCat(i), 0.5});
  }
  const std::unique_ptr<Engine> engine = StartSdpop(problem, {{"memory_limit_mb", 1}});
  // 2^17 + 2^16 + ... cells of 8 bytes are 2 MB.
  const uint64_t checks = engine->traffic().checks;
  ASSERT_TRUE(engine->Apply({{AddTask{wide}}}).ok());
  engine->Settle();
  EXPECT_EQ(engine->fault(),
            absl::ResourceExhaustedError(
                "sdpop would pass its memory_limit_mb of 1: its tables need 2 MB; choose another solver"));
  EXPECT_EQ(engine->traffic().checks, checks);
  EXPECT_EQ(engine->world().Objective(), 1);

  ASSERT_TRUE(engine->Apply({{RemoveAgent{"15"}, RemoveAgent{"16"}}}).ok());
  engine->Settle();
  EXPECT_EQ(engine->fault(), absl::OkStatus());
  EXPECT_EQ(engine->world().Objective(), 1 + 14 * 0.5);
}

}  // namespace
}  // namespace muster
