#include "solvers/coalition/fms/domain_pruner.h"

#include <map>
#include <string>
#include <utility>

#include "gmock/gmock.h"
#include "tests/support/coalition_problems.h"
#include "tests/support/test_world.h"

namespace muster::fms {
namespace {

// A pruner on a world, without the rest of a solver.
class PrunedWorld : public TestWorld {
 public:
  PrunedWorld() : TestWorld({.model = Model::kCoalition}) {}

  // Returns the messages that it took.
  uint64_t Prune(std::vector<Change> changes, size_t most_steps = SIZE_MAX) {
    Do(std::move(changes));
    const uint64_t before = meter_.traffic().messages;
    links_.Notice();
    pruner_.Notice();
    ClearNews();
    for (Budget unlimited; most_steps > 0 && pruner_.Step(unlimited);) --most_steps;
    return meter_.traffic().messages - before;
  }

  // By the ids of the agent and the task.
  std::map<std::string, Verdict> Verdicts() const {
    std::map<std::string, Verdict> verdicts;
    for (const TaskIndex task : problem().tasks) {
      for (const LinkIndex link : links_.of(task)) verdicts[Name(links_[link].agent, task)] = pruner_.verdict(link);
    }
    return verdicts;
  }
  std::string Name(AgentIndex agent, TaskIndex task) const {
    return problem().agents[agent].id + " " + problem().tasks[task].id;
  }

 private:
  Meter meter_;
  nodes::Links links_{problem(), 0};
  DomainPruner pruner_{*this, links_, meter_};
};

TEST(DomainPruner, BringsBackATaskWhateverMadeTheBoundsStale) {
  const std::vector<Change> ways = {
      RemoveTask{"x"},
      UpdateTask{{.id = "x", .value_table = {0, 0.5}}, {TaskField::kValueTable}},
      UpdateTask{{.id = "y", .value_table = {0, 3}}, {TaskField::kValueTable}},
      AddAgent{{.id = "rival"}, {{.task = "x", .value_table = {3, 3}}}},    // Beside it, "a" adds 0 to "x".
      AddAgent{{.id = "partner"}, {{.task = "y", .value_table = {0, 9}}}},  // Beside it, "a" adds 9 to "y".
  };
  for (const Change& change : ways) {
    PrunedWorld world;
    // Two bounds, then two verdicts.
    EXPECT_EQ(world.Prune({AddAgent{{.id = "a"}}, AddTask{{.id = "x", .candidates = {{"a"}}, .value_table = {0, 3}}},
                           AddTask{{.id = "y", .candidates = {{"a"}}, .value_table = {0, 1}}}}),
              4);
    EXPECT_EQ(world.Verdicts().at("a x"), Verdict::kSettled);
    EXPECT_EQ(world.Verdicts().at("a y"), Verdict::kPruned);
    world.Prune({change});
    EXPECT_NE(world.Verdicts().at("a y"), Verdict::kPruned) << change.index();
  }
}

TEST(DomainPruner, CountsIdlingAsAChoice) {
  PrunedWorld world;
  world.Prune({AddAgent{{.id = "a"}}, AddTask{{.id = "x", .candidates = {{"a", -1}}}}});
  EXPECT_EQ(world.Verdicts().at("a x"), Verdict::kPruned);
}

TEST(DomainPruner, KeepsAnOptimumAndDoesNotDependOnHistory) {
  int pruned = 0;
  for (uint64_t seed = 0; seed < 15; ++seed) {
    PrunedWorld world;
    CoalitionChanges changes(seed, {});
    Random random(seed);
    for (int step = 0; step < 100; ++step) {
      if (random.Chance(0.5)) {
        world.Prune({changes.Next(world)}, random.Below(4));
        continue;
      }
      world.Prune({changes.Next(world)});
      const std::map<std::string, Verdict> verdicts = world.Verdicts();
      const auto is_kept = [&](AgentIndex agent, TaskIndex task) {
        return verdicts.at(world.Name(agent, task)) != Verdict::kPruned;
      };
      ASSERT_NEAR(CoalitionOptimum(world, is_kept), CoalitionOptimum(world), 1e-12) << seed << ", " << step;
      PrunedWorld fresh;
      fresh.Prune(ToBatch(world.Describe()).changes);
      ASSERT_EQ(verdicts, fresh.Verdicts()) << seed << ", " << step;
      for (const auto& [name, verdict] : verdicts) pruned += verdict == Verdict::kPruned ? 1 : 0;
    }
  }
  EXPECT_GT(pruned, 500);
}

}  // namespace
}  // namespace muster::fms
