// What `auto` does with its spare time, and what an offline run says of the tasks that it leaves.
#include "absl/strings/str_cat.h"
#include "gmock/gmock.h"
#include "solvers/base/random.h"
#include "solvers/run.h"

namespace muster {
namespace {

ProblemSpec ScatteredDay(int agents, int tasks) {
  Random random(1);
  const auto anywhere = [&random] { return Location{random.Uniform(0, 1000), random.Uniform(0, 1000)}; };
  ProblemSpec problem{.config = {.model = Model::kDispatch}};
  for (int i = 0; i < agents; ++i) problem.agents.push_back({.id = absl::StrCat("a", i), .location = anywhere()});
  for (int i = 0; i < tasks; ++i)
    problem.tasks.push_back({.id = absl::StrCat("t", i), .location = anywhere(), .duration = 600});
  return problem;
}

// Answers the changes so far, and then improves for about that much work.
void WorkBriefly(Engine& engine, int64_t units) {
  for (Budget budget; engine.repairing() || engine.clock_is_behind();) engine.Step(budget);
  for (Budget budget(units); !engine.idle() && !budget.Exhausted();) {
    Budget slice(units / 4);
    engine.Step(slice);
    budget.Spend(slice.spent() + 1);
  }
}

void ApplyOne(Engine& engine, Change change) {
  Batch batch;
  batch.changes.push_back(std::move(change));
  ASSERT_EQ(engine.Apply(std::move(batch)), absl::OkStatus());
}

TEST(DispatchSearch, OptionalTasksThatPayOnlyTogetherAreServed) {
  // The way there and back costs 2,000, and the ten prices add up to 3,000.
  ProblemSpec problem{.config = {.model = Model::kDispatch, .costs = {.travel = 1, .wait = 0}}};
  problem.agents.push_back({.id = "a", .location = Location{}, .base = Location{}});
  for (int i = 0; i < 10; ++i)
    problem.tasks.push_back({.id = absl::StrCat("t", i), .location = Location{1000, 0}, .costs = {.drop = 300}});
  EXPECT_EQ(RunToEnd(problem)->objective, 2000);
}

TEST(DispatchSearch, ComesToRestUnderAClockThatNeverStops) {
  ProblemSpec problem = ScatteredDay(3, 30);
  problem.config.wall_clock = true;
  const std::unique_ptr<Engine> engine = Engine::Create(problem).value();
  WorkBriefly(*engine, 4);
  const double first = engine->world().Objective();
  int seconds = 0;
  for (; seconds < 2000 && !engine->idle(); ++seconds) {
    engine->RunClockTo(seconds + 1);
    WorkBriefly(*engine, 400'000);
  }
  EXPECT_GT(seconds, 3);  // The clock did interrupt it.
  EXPECT_TRUE(engine->idle());
  EXPECT_LT(engine->world().Objective(), first);
}

TEST(DispatchSearch, ANewAgentGetsTheCallBesideItThoughChangesNeverPause) {
  ProblemSpec problem = ScatteredDay(3, 30);
  problem.tasks.push_back({.id = "call", .location = Location{5000, 0}, .duration = 600});
  const std::unique_ptr<Engine> engine = Engine::Create(problem).value();
  engine->Settle();
  ApplyOne(*engine, AddAgent{{.id = "near", .location = Location{5010, 0}}});
  WorkBriefly(*engine, 0);
  for (int i = 0; i < 40; ++i) {
    ApplyOne(*engine, AddAgent{{.id = absl::StrCat("off-", i), .location = Location{}, .unavailable = true}});
    WorkBriefly(*engine, 4000);
  }
  const World& world = engine->world();
  EXPECT_EQ(world.allocation().current(world.problem().agents.Find("near")), world.problem().tasks.Find("call"));
}

TEST(DispatchSearch, AnOfflineRunExplainsATaskThatExpiresOnTheWay) {
  ProblemSpec problem{.config = {.model = Model::kDispatch}};
  problem.agents.push_back({.id = "a", .location = Location{}});
  problem.tasks.push_back({.id = "far", .location = Location{100, 0}, .windows = {{0, 10}}});
  problem.tasks.push_back({.id = "later", .location = Location{}, .release = 500});
  EXPECT_THAT(RunToEnd(problem)->unassigned,
              testing::ElementsAre(testing::Pair("far", testing::HasSubstr("90 s after the last window"))));
}

}  // namespace
}  // namespace muster
