#include <map>

#include "gmock/gmock.h"
#include "solvers/coalition/incumbent.h"
#include "solvers/problem/candidates.h"
#include "tests/support/coalition_problems.h"
#include "tests/support/test_world.h"

namespace muster {
namespace {

const Config kCoalitionConfig{.model = Model::kCoalition};

Change Skilled(const char* id, double x, const char* skill, double level = 1) {
  return AddAgent{{.id = id, .location = Location{x}, .skills = {{skill, level}}}};
}

std::map<std::string, double> CandidatesOf(const World& world, const std::string& task) {
  std::map<std::string, double> values;
  for (const CandidateSpec& candidate : NamedCandidates(world.problem(), world.problem().tasks.Find(task))) {
    values[candidate.agent] = candidate.value;
  }
  return values;
}

TEST(CoalitionRules, ATableGrowsAndShrinksWithItsCandidates) {
  TestWorld world(kCoalitionConfig);
  world.Do({AddAgent{{.id = "a"}}, AddAgent{{.id = "b"}},
            AddTask{{.id = "t", .candidates = {{"a"}, {"b"}}, .value_table = {0, 1, 2, 4}}}});
  world.Do({AddAgent{{.id = "c"}, {{.task = "t", .value_table = {10, 20, 30, 50}}}}});
  world.Assign({{"a", {"t"}}, {"b", {"t"}}, {"c", {"t"}}});
  EXPECT_EQ(world.Objective(), 50);
  world.Do({RemoveAgent{"a"}});
  EXPECT_THAT(world.Describe(world.task("t")).value_table, ::testing::ElementsAre(0, 2, 10, 30));
  EXPECT_EQ(world.Objective(), 30);
}

TEST(CoalitionRules, ABatchIsCheckedAgainstTheTableAsItWillBe) {
  TestWorld world(kCoalitionConfig);
  world.Do({AddAgent{{.id = "a"}}, AddTask{{.id = "t", .candidates = {{"a"}}, .value_table = {0, 1}}}});
  const AddAgent again{{.id = "a"}, {{.task = "t", .value_table = {5, 6}}}};
  EXPECT_EQ(world.Try({RemoveAgent{"a"}, again}).message(),
            R"(changes[1] agent "a": candidacies[0].task "t" has a table of 1 entries, but value_table has 2)");
  EXPECT_EQ(world.Describe(world.task("t")).value_table.size(), 2);
}

TEST(CoalitionRules, RefusesATableOfMoreThanTwentyCandidates) {
  TestWorld world(kCoalitionConfig);
  TaskSpec task{.id = "t", .value_table = std::vector<double>(1 << 20)};
  for (int i = 0; i < 20; ++i) {
    task.candidates.push_back({absl::StrCat("a", i)});
    world.Do({AddAgent{{.id = task.candidates.back().agent}}});
  }
  world.Do({AddTask{task}});
  EXPECT_THAT(std::string(world.Try({AddAgent{{.id = "z"}, {{.task = "t"}}}}).message()),
              ::testing::EndsWith("serves at most 20 candidates"));
  task.id = "u";
  task.candidates.push_back({"z"});
  EXPECT_THAT(std::string(world.Try({AddAgent{{.id = "z"}}, AddTask{task}}).message()),
              ::testing::HasSubstr("value_table serves at most 20 candidates, and there are 21"));
}

TEST(CoalitionRules, DerivesCandidatesFromSkillLevelAndRange) {
  TestWorld world(kCoalitionConfig);
  world.Do(
      {Skilled("near", 2, "medic", 3), Skilled("novice", 1, "medic", 1), Skilled("far", 11, "medic", 5),
       Skilled("other", 0, "fire", 9),
       AddTask{{.id = "t",
                .location = Location{0},
                .demand = {.value = 100, .skills = {{"medic", 2}}, .range = 10, .travel_cost = 2, .level_value = 1}}}});
  // Level 3, less 2 seconds at 2 each.
  EXPECT_THAT(CandidatesOf(world, "t"), ::testing::ElementsAre(std::pair("near", -1)));
  world.Assign({{"near", {"t"}}});
  EXPECT_EQ(world.Objective(), 99);
  world.Do({UpdateAgent{{.id = "far", .location = Location{10}}, {AgentField::kLocation}},
            UpdateAgent{{.id = "near", .location = Location{-11}}, {AgentField::kLocation}}});
  EXPECT_THAT(CandidatesOf(world, "t"), ::testing::ElementsAre(std::pair("far", 5 - 20)));
  EXPECT_TRUE(world.rows().empty());
}

TEST(CoalitionRules, ATeamMustCoverItsSkills) {
  TestWorld world(kCoalitionConfig);
  // The medic is beyond the two nearest agents, and is a candidate all the same.
  world.Do(
      {Skilled("f1", 1, "fire"), Skilled("f2", 2, "fire"), Skilled("f3", 3, "fire"), Skilled("m", 50, "medic"),
       AddTask{
           {.id = "t",
            .location = Location{0},
            .demand = {
                .value = 100, .skills = {{"medic", 0, 1}, {"fire", 0, 2}}, .travel_cost = 1, .max_candidates = 2}}}});
  EXPECT_EQ(CandidatesOf(world, "t").size(), 3);
  EXPECT_FALSE(world.Propose({{"f1", {"t"}}, {"f2", {"t"}}}).ok());
  EXPECT_TRUE(world.rows().empty());
  world.Assign({{"f1", {"t"}}, {"f2", {"t"}}, {"m", {"t"}}});
  EXPECT_EQ(world.Objective(), 100 - 1 - 2 - 50);
  world.Do({RemoveAgent{"f1"}});
  EXPECT_TRUE(world.rows().empty());
  EXPECT_TRUE(CandidatesOf(world, "t").contains("f3"));
}

TEST(CoalitionRules, AnAssignedAgentStaysACandidateWhenNearerOnesCome) {
  TestWorld world(kCoalitionConfig);
  world.Do({Skilled("a", 5, "fire"),
            AddTask{{.id = "t", .location = Location{0}, .demand = {.value = 100, .max_candidates = 1}}}});
  world.Assign({{"a", {"t"}}});
  world.Do({Skilled("b", 1, "fire")});
  EXPECT_THAT(world.rows(), ::testing::ElementsAre(Row("a", "t")));
}

TEST(CoalitionRules, DerivedCandidatesAreThoseOfAFreshWorld) {
  for (uint64_t seed = 0; seed < 12; ++seed) {
    const Config config{.model = Model::kCoalition, .metric = static_cast<Metric>(seed % 3)};
    TestWorld world(config);
    CoalitionChanges changes(seed, {.agents = 25, .tasks = 10});
    for (int step = 0; step < 150; ++step) {
      world.Do({changes.Next(world)});
      if (step % 5 != 0) continue;
      TestWorld fresh(config);
      fresh.Do(ToBatch(world.Describe()).changes);
      for (const TaskIndex task : world.problem().tasks) {
        const std::string& id = world.problem().tasks[task].id;
        ASSERT_EQ(CandidatesOf(world, id), CandidatesOf(fresh, id)) << "seed " << seed << ", step " << step;
      }
    }
  }
}

TEST(CoalitionRules, TheDerivedCandidatesAreTheNearest) {
  for (const Metric metric : {Metric::kEuclidean, Metric::kManhattan, Metric::kHaversine}) {
    Random random(1);
    TestWorld world({.model = Model::kCoalition, .metric = metric});
    const auto place = [&random] { return Location{random.Uniform(-180, 180), random.Uniform(-90, 90)}; };
    for (int i = 0; i < 200; ++i) world.Do({AddAgent{{.id = absl::StrCat(i), .location = place()}}});
    for (int i = 0; i < 20; ++i) {
      const TaskSpec task{.id = absl::StrCat(i), .location = place(), .demand = {.value = 1, .max_candidates = 5}};
      world.Do({AddTask{task}});
      std::vector<AgentSpec> agents = world.Describe().agents;
      std::ranges::sort(agents, {}, [&](const AgentSpec& a) { return Distance(metric, *a.location, *task.location); });
      const auto candidates = CandidatesOf(world, task.id);
      ASSERT_EQ(candidates.size(), 5);
      for (size_t rank = 0; rank < 5; ++rank) EXPECT_TRUE(candidates.contains(agents[rank].id));
    }
  }
}

TEST(Incumbent, IsFeasibleAndNoWorseThanAnyChoicesThatItSaw) {
  for (uint64_t seed = 0; seed < 20; ++seed) {
    SCOPED_TRACE(seed);
    TestWorld world({.model = Model::kCoalition, .solver = {.switching_cost = 0}});
    CoalitionChanges changes(seed, {});
    Random random(seed);
    Incumbent incumbent(world);
    for (int step = 0; step < 80; ++step) {
      for (size_t edits = 1 + random.Below(3); edits > 0; --edits) world.Do({changes.Next(world)});
      incumbent.Notice();
      world.ClearNews();
      double seen = world.Objective();
      for (int round = 0; round < 3; ++round) {
        for (const AgentIndex agent : world.problem().agents) {
          const std::vector<TaskIndex>& tasks = world.problem().agents[agent].candidacies;
          const size_t pick = random.Below(3 * tasks.size() + 1);
          if (pick <= tasks.size()) incumbent.Choose(agent, pick < tasks.size() ? tasks[pick] : TaskIndex());
        }
        seen = std::max(seen, CoalitionObjective(world, [&](AgentIndex a) { return incumbent.choice(a); }));
        uint64_t work = 0;
        incumbent.Consider(work);
      }
      if (random.Chance(0.2)) continue;  // A change in the middle of a repair.
      Proposal proposal;
      incumbent.Propose(proposal);
      ASSERT_TRUE(world.Commit(proposal).ok());
      const double real = CoalitionObjective(world, [&](AgentIndex a) { return world.allocation().current(a); });
      ASSERT_NEAR(world.Objective(), real, 1e-9);
      ASSERT_GE(real, seen - 1e-9);
      ASSERT_LE(real, CoalitionOptimum(world) + 1e-9);
    }
  }
}

}  // namespace
}  // namespace muster
