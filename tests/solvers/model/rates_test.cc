#include "solvers/deadline/rules/rates.h"

#include <cmath>

#include "absl/strings/str_cat.h"
#include "gtest/gtest.h"

namespace muster {
namespace {

struct RateMoments {
  double mean = 0;
  double deviation = 0;
};

// Over many tasks, each with a new team of four.
RateMoments MomentsOf(const CoalitionRates& rates, Seconds deadline) {
  constexpr int kDraws = 4000;
  Problem problem{.config = {.rates = rates}};
  double sum = 0;
  double squares = 0;
  for (int i = 0; i < kDraws; ++i) {
    std::vector<AgentIndex> team(4);
    for (AgentIndex& member : team) member = problem.agents.Add({{.id = absl::StrCat(problem.agents.size())}});
    const double rate =
        CoalitionRate(problem, problem.tasks.Add({{.id = absl::StrCat(i), .deadline = deadline}}), team);
    sum += rate;
    squares += rate * rate;
  }
  return {sum / kDraws, std::sqrt(squares / kDraws - sum * sum / kDraws / kDraws)};
}

TEST(CoalitionRate, ScalesTheSumByTheFactorForItsSize) {
  Problem problem{.config = {.rates = {.rule = RateRule::kBySize, .factor_by_size = {1, 0.75}}}};
  const TaskIndex task = problem.tasks.Add({{.id = "t"}});
  std::vector<AgentIndex> team;
  for (const double expected : {2.0, 4 * 0.75, 6 * 0.75}) {
    team.push_back(problem.agents.Add({{.id = absl::StrCat(team.size()), .work_rate = 2}}));
    EXPECT_EQ(CoalitionRate(problem, task, team), expected);
  }
}

TEST(CoalitionRate, DrawsTheSameForTheSameSeedMembersAndTask) {
  for (const RateRule rule : {RateRule::kUcNdcs, RateRule::kUcAgentBased}) {
    Problem problem{.config = {.rates = {.rule = rule}}};
    const TaskIndex task = problem.tasks.Add({{.id = "t"}});
    const std::vector team = {problem.agents.Add({{.id = "a"}}), problem.agents.Add({{.id = "b"}})};
    const double rate = CoalitionRate(problem, task, team);
    EXPECT_DOUBLE_EQ(CoalitionRate(problem, task, std::vector{team[1], team[0]}), rate);
    EXPECT_NE(CoalitionRate(problem, problem.tasks.Add({{.id = "u"}}), team), rate);
    problem.config.rates.seed = 1;
    EXPECT_NE(CoalitionRate(problem, task, team), rate);
  }
}

TEST(CoalitionRate, HasThePapersDistributions) {
  // With no urgency and no congestion: N(4, 4 ^ 0.25), and four members whose mean performance is 5.
  const RateMoments ndcs = MomentsOf({.rule = RateRule::kUcNdcs, .fleet_size = 1'000'000}, 0);
  EXPECT_NEAR(ndcs.mean, 4, 0.07);
  EXPECT_NEAR(ndcs.deviation, std::sqrt(2), 0.07);
  EXPECT_NEAR(MomentsOf({.rule = RateRule::kUcAgentBased, .fleet_size = 1'000'000}, 0).mean, 20, 0.5);
  // Urgency is 100 / (99 + 1) and congestion 4 / (7 + 1), and each takes (1/10 + 1/4) / 2 on average.
  EXPECT_NEAR(MomentsOf({.rule = RateRule::kUcNdcs, .horizon = 99, .fleet_size = 7}, 100).mean, 4 * (1 - 1.5 * 0.175),
              0.07);
}

}  // namespace
}  // namespace muster
