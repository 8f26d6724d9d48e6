#include "gmock/gmock.h"
#include "tests/solvers/bounded/rig.h"

namespace muster::bounded {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

// Task i has agents i and i + 1, round a ring. With no other values, an edge's weight is its own value: all are above
// 10, but for t0-1, which is 1.
std::vector<TaskSpec> Ring(int tasks) {
  std::vector<TaskSpec> ring;
  ring.reserve(tasks);
  for (int i = 0; i < tasks; ++i) {
    ring.push_back(
        {.id = absl::StrCat("t", i),
         .candidates = {{absl::StrCat(i), 20.0 + i}, {absl::StrCat((i + 1) % tasks), i == 0 ? 1 : 10.5 + i}}});
  }
  return ring;
}

TEST(BoundedByHand, TheBoundIsTheTreesValuePlusTheRemovedWeight) {
  Rig rig({});
  // Weights: x-a max(5, 9 - 3) = 6, x-b max(3, 9 - 5) = 4, y-a max(2, 8 - 7) = 2, y-b max(7, 8 - 2) = 7. Without y-a,
  // y is worth min(0, 2) = 0 without b and min(7, 8) = 7 with it. The tree's best is 5 + 7 = 12, and W is 2.
  rig.Solve(WithTheirAgents({{.id = "x", .candidates = {{"a"}, {"b"}}, .value_table = {0, 5, 3, 9}},
                             {.id = "y", .candidates = {{"a"}, {"b"}}, .value_table = {0, 2, 7, 8}}}));
  EXPECT_THAT(rig.RemovedEdges(), ElementsAre("y-a"));
  EXPECT_THAT(rig.world.rows(), ElementsAre(Row("a", "x"), Row("b", "y")));
  EXPECT_EQ(rig.solver.Bound(), 14);
}

TEST(BoundedByHand, CountsEveryMessageOfOneEdge) {
  Rig rig({.broadcast = true});
  rig.Solve(WithTheirAgents({{.id = "x", .candidates = {{"a", 3}}}}));
  const Costs& costs = rig.solver.costs();
  EXPECT_EQ(costs.preprocessing.messages, 9);  // A weight, and each way a Connect, Initiate, Report and Contingency.
  EXPECT_EQ(costs.max_sum.messages, 2);        // A utility and a choice.
  EXPECT_EQ(costs.sums.messages, 1);
  EXPECT_EQ(costs.broadcast.messages, 1);
  EXPECT_EQ(rig.meter.traffic().messages, 13);
}

TEST(BoundedByHand, AnIdleAgentIsAdmittedOverARemovedEdgeOnlyIfItAdds) {
  for (const double together : {13, 9}) {
    Rig rig({});
    // Both agents harm y, so its edges weigh 50 and the tree keeps them. x-a weighs 10 or more, and x-b at most 3.
    rig.Solve(WithTheirAgents({{.id = "x", .candidates = {{"a"}, {"b"}}, .value_table = {0, 10, 1, together}},
                               {.id = "y", .candidates = {{"a", -50}, {"b", -50}}}}));
    EXPECT_THAT(rig.RemovedEdges(), ElementsAre("x-b"));
    EXPECT_EQ(rig.solver.max_sum().totals().solution, std::max(10.0, together));
    EXPECT_EQ(rig.world.rows().size(), together > 10 ? 2 : 1);
  }
}

TEST(BoundedByHand, ARemovalIsMendedByAnEdgeBeyondTheReachOfIghs) {
  for (const Upkeep upkeep : {Upkeep::kIncremental, Upkeep::kGreedy}) {
    Rig rig({.upkeep = upkeep, .depth = 2});
    rig.Solve(WithTheirAgents(Ring(20)));
    EXPECT_THAT(rig.RemovedEdges(), ElementsAre("t0-1"));
    rig.Solve({RemoveTask{"t10"}});
    EXPECT_THAT(rig.RemovedEdges(), IsEmpty());
    EXPECT_EQ(rig.solver.Bound(), rig.world.Objective());
  }
}

TEST(BoundedByHand, OnlyASubgraphThatHoldsTheWholeCycleFindsItsLightestEdge) {
  // t3 closes a ring of 12 nodes. Its edges weigh 23 and 13.5. The node opposite, 6 hops off, is t0.
  const auto removed = [](const Options& options) {
    Rig rig(options);
    std::vector<TaskSpec> ring = Ring(6);
    const TaskSpec last = ring[3];
    ring.erase(ring.begin() + 3);
    rig.Solve(WithTheirAgents(ring));
    rig.Solve({AddTask{last}});
    return rig.RemovedEdges();
  };
  EXPECT_THAT(removed({.upkeep = Upkeep::kGreedy}), ElementsAre("t3-4"));
  // Three hops reach agents 2 and 5, which the old tree still joins. Of their edges t2-2 is 22 and t4-5 is 14.5.
  EXPECT_THAT(removed({.depth = 3}), ElementsAre("t4-5"));
  EXPECT_THAT(removed({.depth = 6}), ElementsAre("t0-1"));
  EXPECT_THAT(removed({.upkeep = Upkeep::kRebuild}), ElementsAre("t0-1"));
}

TEST(BoundedByHand, ARemovedNodesContingencyRebuildsTheTreeAroundItself) {
  Rig rig({.depth = 2});
  rig.Solve(WithTheirAgents({{.id = "x", .candidates = {{"a", 2}, {"b", 9}}},
                             {.id = "y", .candidates = {{"a", 1}}},
                             {.id = "z", .candidates = {{"b", 1}}}}));
  const Node b = rig.world.agent("b");
  EXPECT_TRUE(rig.solver.graph()[rig.world.task("x")].contingency == b);  // 9 > 2.
  rig.Apply({RemoveTask{"x"}});
  std::vector<Node> floods;
  while (!rig.Work(1)) {
    for (const TreeMessage& message : rig.solver.graph().network().in_flight()) {
      if (message.payload.kind == TreeNote::kFlood) floods.push_back(message.from);
    }
  }
  EXPECT_TRUE(floods == std::vector{b});
}

TEST(BoundedByHand, ANewNodeJoinsEachTreeThatItTouches) {
  Rig rig({.upkeep = Upkeep::kGreedy});
  rig.Solve(WithTheirAgents(
      {{.id = "x", .candidates = {{"a", 1}, {"b", 1}}}, {.id = "y", .candidates = {{"c", 1}, {"d", 1}}}}));
  rig.Solve({AddTask{{.id = "z", .candidates = {{"a", 4}, {"b", 5}, {"c", 3}, {"d", 2}}}}});
  EXPECT_THAT(rig.RemovedEdges(), ElementsAre("z-a", "z-d"));
}

TEST(BoundedByHand, AChangeCostsBfmsWhatItTouchesAndBmsItsComponent) {
  // Agent i shares task i with agent i / 2: a binary tree of 2,045 nodes.
  std::vector<TaskSpec> tasks;
  Random random(1);
  for (int i = 2; i < 1024; ++i) {
    tasks.push_back({.id = absl::StrCat(i),
                     .candidates = {{absl::StrCat(i), random.Uniform()}, {absl::StrCat(i / 2), random.Uniform()}}});
  }
  const auto messages = [&tasks](Upkeep upkeep) {
    Rig rig({.upkeep = upkeep, .depth = 2});
    rig.Solve(WithTheirAgents(tasks));
    const Traffic cold = rig.meter.traffic();
    rig.Solve({AddTask{{.id = "new", .candidates = {{"700", 9}, {"900", 9}}}}});
    EXPECT_EQ(rig.world.allocation().crew(rig.world.task("new")).size(), 2);
    return (rig.meter.traffic() - cold).messages;
  };
  EXPECT_LT(messages(Upkeep::kIncremental), 250);
  EXPECT_GT(messages(Upkeep::kRebuild), 4 * 2045);
}

TEST(BoundedByHand, HundredsOfEqualCandidatesFillExactlyTheBestSize) {
  TaskSpec task{.id = "x"};
  for (int i = 0; i < 300; ++i) task.candidates.push_back({absl::StrCat(i)});
  for (int size = 0; size <= 300; ++size) task.value_by_size.push_back(size * (200 - size));  // Most at 100.
  Rig rig({});
  rig.Solve(WithTheirAgents({task}));
  EXPECT_EQ(rig.world.rows().size(), 100);
  EXPECT_EQ(rig.solver.Bound(), 100 * 100);
  EXPECT_LT(rig.meter.traffic().checks, 300 * 20);
}

}  // namespace
}  // namespace muster::bounded
