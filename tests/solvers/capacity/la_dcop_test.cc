#include <cmath>
#include <set>

#include "absl/strings/str_cat.h"
#include "gmock/gmock.h"
#include "solvers/capacity/la_dcop/threshold.h"
#include "tests/solvers/capacity/rig.h"
#include "tests/support/capacity_problems.h"

namespace muster::capacity {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;

TEST(TeamLoad, FollowsEquationsOneAndTwo) {
  TestWorld world({.model = Model::kCapacity});
  world.Do({Carrier("a", 4), Job("w", {{"a", 1, 1}}), Job("x", {{"a", 1, 1}}), Job("y", {{"a", 1, 2}}),
            Job("z", {{"a", 1, 2}})});
  TeamLoad load(2);
  load.Notice(world.problem());
  // At T = 0.5, N_T = (1 - 0.25) * 4 = 3: the two light tasks, and half a heavy one, each worth 0.75.
  EXPECT_DOUBLE_EQ(load.ExpectedTasks(0.5), 2.5);
  EXPECT_DOUBLE_EQ(load.ExpectedUtility(0.5), 1.875);
  // On that piece EU = (3 - 2 T^2) (1 + T) / 2, which peaks where 6 T^2 + 4 T = 3.
  EXPECT_NEAR(load.BestThreshold(), (std::sqrt(88) - 4) / 12, 1e-3);

  // With room for all, the threshold rises until 1 - T^2 of the capacity is just enough: 2 of 8.
  world.ClearNews();
  world.Do({Carrier("b", 4), RemoveTask{"y"}, RemoveTask{"z"}});
  load.Notice(world.problem());
  EXPECT_NEAR(load.BestThreshold(), std::sqrt(0.75), 1e-3);
}

TEST(LaDcop, TheThresholdAppliesToRanksAtAnyScale) {
  for (const double scale : {1e-300, 1.0, 1e14}) {
    std::set<std::string> takers;
    for (uint64_t seed = 0; seed < 20; ++seed) {
      Live live({"la-dcop", {{"threshold", 0.5}}, seed});
      live.Do({Carrier("a"), Carrier("b"), Carrier("c"), Carrier("d"),
               Job("x", {{"a", scale}, {"b", 2 * scale}, {"c", 3 * scale}, {"d", 9 * scale}})});
      takers.insert(live.rows().at(0).agent);
    }
    EXPECT_THAT(takers, ElementsAre("c", "d"));
  }
}

TEST(LaDcop, ABusyTeamRanksTheLighterCandidateFirst) {
  // The mean load is 5. Of a capacity of 20, that charges 21 * 0.25 by tenths: 11 - 4.7 against 10 - 0.5.
  for (const double capacity : {10, 1000}) {
    Live live({"la-dcop", {{"threshold", 1}}});
    live.Do({Carrier("heavy", capacity), Carrier("light", capacity), Job("x", {{"heavy", 11, 9}, {"light", 10, 1}})});
    EXPECT_THAT(live.rows(), ElementsAre(Row(capacity == 10 ? "light" : "heavy", "x")));
  }
}

TEST(LaDcop, ARefusedTokenIsLoweredToTheBestOfTheRest) {
  const std::vector<Change> problem = {Carrier("full", 0), Carrier("b"), Carrier("c"),
                                       Job("x", {{"full", 9}, {"b", 1}, {"c", 2}})};
  Live lowered({"la-dcop", {{"threshold", 1}}});
  EXPECT_EQ(lowered.Do(problem), 4);  // To all three, and back to c.
  EXPECT_THAT(lowered.rows(), ElementsAre(Row("c", "x")));
  Live strict({"la-dcop", {{"threshold", 1}, {"lower", 0}}});
  EXPECT_EQ(strict.Do(problem), 4);  // To all three, and to rest.
  EXPECT_THAT(strict.rows(), IsEmpty());
}

TEST(LaDcop, CountsEachHopOfAToken) {
  Live live({"la-dcop"});
  EXPECT_EQ(live.Do({Carrier("a"), Job("x", {{"a", 1}})}), 1);
  EXPECT_EQ(live.engine().traffic().bytes, 8 + 8 + 1 + 24);  // Sender, task, kind and threshold.
  EXPECT_EQ(live.Do({Job("y", {{"a", 2}})}), 2);             // y to a; x, pushed out, to rest.
  EXPECT_EQ(live.Do({RemoveTask{"y"}}), 2);                  // a invites x, which comes.
  EXPECT_THAT(live.rows(), ElementsAre(Row("a", "x")));
  // A potential token, "retained" and a lock for each.
  EXPECT_EQ(live.Do({Carrier("b", 2), Job("p", {{"b", 1}}), Job("q", {{"b", 1}}), Tie("g", {"p", "q"})}), 6);
}

TEST(LaDcop, AnAgentRetainsNoMoreThanItsLimit) {
  for (const double limit : {1, 2}) {
    Live live({"la-dcop", {{"retain", limit}}});
    live.Do({Carrier("a", 2), Job("x", {{"a", 1}}), Job("y", {{"a", 1}}), Tie("g", {"x", "y"})});
    EXPECT_EQ(live.objective(), limit == 2 ? 2 : 0);
  }
}

TEST(LaDcop, OnlyWithoutPotentialTokensDoesAHopelessGroupBlockAnAgent) {
  for (const double limit : {0, 1}) {
    Live live({"la-dcop", {{"retain", limit}}});
    live.Do({Carrier("a"), Carrier("full", 0), Job("x", {{"a", 5}}), Job("y", {{"full", 5}}), Tie("g", {"x", "y"}),
             Job("alone", {{"a", 1}})});
    EXPECT_EQ(live.objective(), limit);
  }
}

TEST(LaDcop, AChangeCostsTheSameInALargerProblem) {
  const auto cost = [](int agents) {
    Live live({"la-dcop"});
    std::vector<Change> pairs;
    for (int i = 0; i < agents; ++i) {
      const std::string id = absl::StrCat(i);
      pairs.insert(pairs.end(), {Carrier(id), Job("good" + id, {{id, 2}}), Job("poor" + id, {{id, 1}})});
    }
    live.Do(pairs);
    const Traffic before = live.engine().traffic();
    live.Apply({RemoveTask{"good3"}, Job("new", {{"4", 3}})});
    Budget budget;
    live.engine().Step(budget);
    EXPECT_EQ(live.objective(), 2 * agents);
    return std::pair(live.engine().traffic() - before, budget.spent());
  };
  EXPECT_EQ(cost(10), cost(500));
}

TEST(LaDcop, GroupsInARingDoNotDeadlock) {
  // Each group needs two neighbours in a ring of four, and all are worth the same. Whichever is served, so can be the
  // one across from it.
  for (uint64_t seed = 0; seed < 100; ++seed) {
    Tokens tokens(seed, {{"retain", seed % 2 == 0 ? 1 : 5}});
    tokens.world().Do({Carrier("0"), Carrier("1"), Carrier("2"), Carrier("3")});
    for (int i = 0; i < 4; ++i) {
      const std::string id = absl::StrCat(i);
      tokens.world().Do({Job("left" + id, {{id, 1}}), Job("right" + id, {{absl::StrCat((i + 1) % 4), 1}}),
                         Tie(id, {"left" + id, "right" + id})});
    }
    tokens.Notice();
    tokens.Settle();
    ASSERT_EQ(tokens.world().Objective(), 4) << seed;
  }
}

TEST(LaDcop, AGroupIsServedWhicheverAgentLeavesAtWhicheverMoment) {
  for (uint64_t seed = 0; seed < 150; ++seed) {
    Tokens tokens(seed, {{"potentials", 1 + seed % 2}, {"threshold", 0}});
    const std::vector<CandidateSpec> anyone = {{"0", 1}, {"1", 1}, {"2", 1}, {"3", 1}};
    tokens.world().Do({Carrier("0"), Carrier("1"), Carrier("2"), Carrier("3"), Job("x", anyone), Job("y", anyone),
                       Job("z", anyone), Tie("g", {"x", "y"})});
    tokens.Notice();
    tokens.Run(seed / 8);
    tokens.world().Do({RemoveAgent{absl::StrCat(seed / 2 % 4)}});
    tokens.Notice();
    tokens.Settle();
    ASSERT_EQ(tokens.world().Objective(), 3) << seed;
  }
}

// A task outside a group that is unserved, though a candidate gains by it and has room.
std::string Overlooked(const World& world) {
  const Problem& problem = world.problem();
  for (const TaskIndex index : problem.tasks) {
    const Task& task = problem.tasks[index];
    if (task.group || !world.allocation().crew(index).empty()) continue;
    for (const Edge& edge : task.edges) {
      double load = edge.load;
      for (const Stay& stay : world.allocation().stays(edge.agent)) {
        load += Holding::Of(problem.tasks[stay.task], edge.agent).load;
      }
      if (GainOf(task, edge) > 0 && load <= problem.agents[edge.agent].capacity) return task.id;
    }
  }
  return "";
}

TEST(LaDcop, KeepsItsInvariantsInAnyOrderOfMessagesAndChanges) {
  for (uint64_t seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    const double retain = std::array{0, 1, 2, 100}[seed % 4];
    Tokens tokens(seed, {{"retain", retain}, {"potentials", 1 + seed % 3}});
    CapacityChanges changes(seed, {.agents = 6, .tasks = 14, .candidates = 5, .extremes = seed % 5 == 0});
    Random random(seed);
    for (int batch = 0; batch < 60 && !HasFailure(); ++batch) {
      for (size_t i = 1 + random.Below(4); i > 0; --i) tokens.world().Do({changes.Next(tokens.world())});
      tokens.Notice();
      tokens.Run(random.Below(25));
      if (random.Chance(0.3)) tokens.Publish();
      if (random.Chance(0.7)) continue;
      tokens.Settle();
      EXPECT_EQ(retain > 0 ? Overlooked(tokens.world()) : "", "");
      tokens.Notice();
      EXPECT_TRUE(tokens.quiet());
    }
  }
}

}  // namespace
}  // namespace muster::capacity
