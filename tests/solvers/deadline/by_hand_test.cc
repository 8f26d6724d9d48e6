// Cases small enough to check by hand. An assignment is {agent, start, end, task}.
#include <array>

#include "gmock/gmock.h"
#include "tests/solvers/deadline/problems.h"

namespace muster {
namespace {

using Stays = std::vector<Assignment>;
using Counts = std::array<uint64_t, 3>;

// Messages, bytes and NCCCs.
Counts CountsOf(const RunResult& result) {
  return {result.traffic.messages, result.traffic.bytes, result.traffic.nccc};
}

// Both arrive at 10. Alone: 10 + 100 = 110 > 70. Together: 10 + 100 / 2 = 60.
ProblemSpec NeedsTwo() { return {.agents = {AgentAt("a", 0), AgentAt("b", 20)}, .tasks = {TaskAt("x", 10, 100, 70)}}; }

TEST(DCts, AllocatesOneAgentWithTwoMessages) {
  const RunResult result = Solved({.agents = {AgentAt("a", 0)}, .tasks = {TaskAt("x", 10, 20, 30)}}, "d-cts");
  EXPECT_EQ(result.assignments, (Stays{{"a", 10, 30, "x"}}));
  EXPECT_EQ(CountsOf(result), (Counts{2, 26, 2}));  // The agent checks the task, and the task the agent.
}

TEST(DCts, SendsASecondAgentWhenOneWouldMissTheDeadline) {
  const RunResult result = Solved(NeedsTwo(), "d-cts");
  EXPECT_EQ(result.assignments, (Stays{{"a", 10, 60, "x"}, {"b", 10, 60, "x"}}));
  // Two offers and two answers. The agents check at the same time; then the task tries {a}, {b} and {a, b}.
  EXPECT_EQ(CountsOf(result), (Counts{4, 52, 4}));
}

TEST(DCts, LetsARefusedAgentTryItsNextTask) {
  const RunResult result = Solved(
      {.agents = {AgentAt("a", 0), AgentAt("b", -5)}, .tasks = {TaskAt("x", 10, 10, 100), TaskAt("y", 30, 10, 100)}},
      "d-cts");
  EXPECT_EQ(result.assignments, (Stays{{"a", 10, 20, "x"}, {"b", 35, 45, "y"}}));
  // a and b offer to x, x answers a, b offers to y, y answers. The longest chain: 2 checks by an agent, 2 by x.
  EXPECT_EQ(CountsOf(result), (Counts{5, 65, 4}));
}

TEST(DCts, RecallsAnEarlierOfferWhenAPartnerBecomesFree) {
  // b is busy until 10. Then both can be at "big" at 20, and finish at 20 + 100 / 2 = 70.
  const RunResult result = Solved({.agents = {AgentAt("a", 20), AgentAt("b", 0)},
                                   .tasks = {TaskAt("small", 0, 10, 10), TaskAt("big", 10, 100, 70)}},
                                  "d-cts");
  EXPECT_EQ(result.assignments, (Stays{{"a", 20, 70, "big"}, {"b", 0, 10, "small"}, {"b", 20, 70, "big"}}));
  // At 0: 2 offers, 1 answer; 2 + 1 checks. At 10: 1 offer, 2 recalls, 2 offers, 2 answers; 1 + (1 + 3) + 3 checks.
  EXPECT_EQ(CountsOf(result), (Counts{10, 130, 11}));
}

TEST(DCts, LeavesOutAnEarlyAgentThatTheTeamCanDoWithout) {
  // By 20: the slow one does 20 * 0.1 = 2, the others 19 and 18. 19 + 18 = 37 is enough without it.
  ProblemSpec problem{.agents = {AgentAt("slow", 0), AgentAt("b", 1), AgentAt("c", 2)},
                      .tasks = {TaskAt("x", 0, 37, 20)}};
  problem.agents[0].work_rate = 0.1;
  EXPECT_EQ(Solved(problem, "d-cts").assignments, (Stays{{"b", 1, 20, "x"}, {"c", 2, 20, "x"}}));
}

TEST(DCts, WeighsUrgencyAgainstDistance) {
  // Near costs 1 + 10 + 100 u, and urgent 5 + 10 + 15 u. Only urgent first completes both.
  ProblemSpec problem{.agents = {AgentAt("a", 0)}, .tasks = {TaskAt("near", 1, 10, 100), TaskAt("urgent", 5, 10, 15)}};
  EXPECT_EQ(Solved(problem, "d-cts").objective, 2);
  problem.config.solver.parameters = {{"urgency", 0}};
  EXPECT_EQ(Solved(problem, "d-cts").objective, 1);
}

TEST(DCts, TriesEachTaskOnceWhenThereAreMoreThanItKeeps) {
  ProblemSpec problem = NeedsTwo();
  for (int i = 0; i < 600; ++i) problem.tasks.push_back(TaskAt("hopeless" + std::to_string(i), 10, 1000, 50));
  const RunResult result = Solved(problem, "d-cts");
  EXPECT_EQ(result.objective, 1);
  EXPECT_EQ(result.traffic.messages, 2 * 601 + 2);  // x has the latest deadline, so it is asked last.
}

TEST(DsaSdp, FormsATeamFromWhatNeighboursSay) {
  const RunResult result = Solved(NeedsTwo(), "dsa-sdp");
  EXPECT_EQ(result.assignments, (Stays{{"a", 10, 60, "x"}, {"b", 10, 60, "x"}}));
  // Each tells the other its only choice. Each checks the task, and at the end {a}, {b} and {a, b}.
  EXPECT_EQ(CountsOf(result), (Counts{2, 16, 4}));
}

TEST(DsaSdp, SendsNothingToAnAgentThatSharesNoTask) {
  const RunResult result = Solved(
      {.agents = {AgentAt("a", 0), AgentAt("b", 500)}, .tasks = {TaskAt("x", 10, 5, 20), TaskAt("y", 490, 5, 20)}},
      "dsa-sdp");
  EXPECT_EQ(result.objective, 2);
  EXPECT_EQ(CountsOf(result), (Counts{0, 0, 3}));  // Two tasks surveyed, one team tried.
}

TEST(DsaSdp, MovesToTheQuickestTasksFromAnyStart) {
  // Each agent can do either task, and is 10 from one and 20 from the other.
  ProblemSpec problem{.agents = {AgentAt("a", 0), AgentAt("b", 30)},
                      .tasks = {TaskAt("x", 10, 5, 100), TaskAt("y", 20, 5, 100)}};
  ProblemSpec alone = problem;
  alone.agents.pop_back();
  for (uint64_t seed = 0; seed < 20; ++seed) {
    problem.config.solver.seed = alone.config.solver.seed = seed;
    EXPECT_EQ(Solved(alone, "dsa-sdp").assignments, (Stays{{"a", 10, 15, "x"}, {"a", 25, 30, "y"}}));
    EXPECT_LE(Solved(problem, "dsa-sdp").end_time, 25);  // One each.
  }
}

TEST(Nearest, GivesTheMostUrgentTaskTheNearestAgent) {
  const RunResult result = Solved({.agents = {AgentAt("a", 0), AgentAt("b", -10)},
                                   .tasks = {TaskAt("near", 1, 5, 100), TaskAt("urgent", 20, 5, 50)}},
                                  "nearest");
  EXPECT_EQ(result.assignments, (Stays{{"a", 20, 25, "urgent"}, {"b", 11, 16, "near"}}));
  EXPECT_EQ(CountsOf(result), (Counts{0, 0, 3}));  // Two agents for the first task, one for the second.
}

TEST(Nearest, BreaksTiesByTheNumbersInIds) {
  const RunResult result = Solved(
      {.agents = {AgentAt("a10", 0), AgentAt("a9", 0)}, .tasks = {TaskAt("t10", 1, 5, 100), TaskAt("t9", 2, 5, 100)}},
      "nearest");
  EXPECT_EQ(result.assignments, (Stays{{"a10", 1, 6, "t10"}, {"a9", 2, 7, "t9"}}));
}

TEST(Nearest, FormsNoTeams) { EXPECT_EQ(Solved(NeedsTwo(), "nearest").assignments, Stays()); }

class OneTaskAtATime : public testing::TestWithParam<const char*> {};
INSTANTIATE_TEST_SUITE_P(Solvers, OneTaskAtATime, testing::Values("d-cts", "dsa-sdp", "nearest"));

TEST_P(OneTaskAtATime, SendsNobodyToATaskThatCannotBeCompleted) {
  ProblemSpec problem = NeedsTwo();
  problem.tasks[0].deadline = 59;
  EXPECT_EQ(Solved(problem, GetParam()).assignments, Stays());
}

TEST_P(OneTaskAtATime, PassesOverANearAgentThatIsTooSlow) {
  ProblemSpec problem{.agents = {AgentAt("slow", 1), AgentAt("b", 5)}, .tasks = {TaskAt("x", 0, 10, 15)}};
  problem.agents[0].work_rate = 0.1;
  EXPECT_EQ(Solved(problem, GetParam()).assignments, (Stays{{"b", 5, 15, "x"}}));
}

TEST_P(OneTaskAtATime, ReplacesARemovedAgent) {
  // a does 10 of 30 and leaves at 10. b arrives at 10 + 20, and does the other 20.
  const RunResult result = Solved({.agents = {AgentAt("a", 0), AgentAt("b", 20)}, .tasks = {TaskAt("x", 0, 30, 50)}},
                                  GetParam(), {{10, RemoveAgent{"a"}}});
  EXPECT_EQ(result.assignments, (Stays{{"a", 0, 10, "x"}, {"b", 30, 50, "x"}}));
}

TEST_P(OneTaskAtATime, HelpsADelayedAgent) {
  // At 5, a is found 25 away: it works from 30 to 50 and does 20 of 40. b arrives at 5 + 25 and does the other 20.
  const RunResult result = Solved({.agents = {AgentAt("a", 10), AgentAt("b", -25)}, .tasks = {TaskAt("x", 0, 40, 50)}},
                                  GetParam(), {{5, UpdateAgent{AgentAt("a", 25), {AgentField::kLocation}}}});
  EXPECT_EQ(result.assignments, (Stays{{"a", 30, 50, "x"}, {"b", 30, 50, "x"}}));
}

TEST_P(OneTaskAtATime, FreesAnAgentWhoseTaskCanNoLongerBeCompleted) {
  // At 5 the work turns out to be 500. Had a stayed until 20, it would have missed y, which it reaches at 5 + 15.
  const RunResult result =
      Solved({.agents = {AgentAt("a", 0)}, .tasks = {TaskAt("x", 0, 10, 20), TaskAt("y", 15, 10, 36)}}, GetParam(),
             {{5, UpdateTask{TaskAt("x", 0, 500, 20), {TaskField::kWorkload}}}});
  EXPECT_EQ(result.assignments, (Stays{{"a", 0, 5, "x"}, {"a", 20, 30, "y"}}));
}

TEST_P(OneTaskAtATime, SendsNobodyToATaskThatAwaitsItsReport) {
  ProblemSpec problem{.agents = {AgentAt("a", 0)}, .tasks = {TaskAt("x", 0, 10, 100)}};
  problem.config.completion = Completion::kReported;
  const RunResult result = Solved(problem, GetParam(), {{20, AddAgent{AgentAt("b", 0)}}, {30, CompleteTask{"x"}}});
  EXPECT_EQ(result.assignments, (Stays{{"a", 0, 30, "x"}}));
}

TEST_P(OneTaskAtATime, CostsWhatAChangeTouches) {
  // One agent is busy. Four are idle, out of reach of a hundred open tasks.
  ProblemSpec problem{.agents = {AgentAt("busy", 0)}, .tasks = {TaskAt("x", 10, 50, 100)}};
  for (int i = 0; i < 4; ++i) problem.agents.push_back(AgentAt("idle" + std::to_string(i), 1000 + 100 * i));
  for (int i = 0; i < 100; ++i) problem.tasks.push_back(TaskAt("far" + std::to_string(i), 9000, 1, 100));
  const auto cost_of = [&](const Change& change) {
    return Solved(problem, GetParam(), {{1, change}}).traffic - Solved(problem, GetParam()).traffic;
  };
  EXPECT_EQ(cost_of(UpdateAgent{AgentAt("busy", 2), {AgentField::kLocation}}), Traffic());
  EXPECT_EQ(cost_of(RemoveAgent{"idle0"}), Traffic());
  EXPECT_EQ(cost_of(AddTask{TaskAt("new", 5000, 1, 20)}).checks, 4);
}

}  // namespace
}  // namespace muster
