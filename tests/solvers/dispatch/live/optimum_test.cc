// `auto` against brute force, on problems of two agents and at most five stops.
#include <algorithm>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "gtest/gtest.h"
#include "solvers/base/random.h"
#include "tests/solvers/dispatch/control_room.h"
#include "tests/solvers/dispatch/live/seeds.h"
#include "tests/solvers/dispatch/referee/brute_force.h"
#include "tests/support/random_day.h"

namespace muster {
namespace {

bool SuitsBruteForce(const ProblemSpec& problem) {
  size_t stops = 0;
  for (const TaskSpec& task : problem.tasks) {
    if (task.costs.drop && task.CrewSize() > 1 && !task.together) return false;
    stops += task.CrewSize() * (task.has_drop_off() ? 2 : 1);
  }
  // The model moves a break that cannot be taken in time.
  const auto can_rest = [](const AgentSpec& agent) {
    Seconds time = agent.shift_start + agent.turnout;
    return std::ranges::all_of(agent.breaks, [&time](const BreakRule& rule) {
      return std::exchange(time, std::max(time, rule.earliest) + rule.duration) <= rule.latest;
    });
  };
  return stops <= 5 && std::ranges::all_of(problem.agents, can_rest);
}

TEST(DispatchOptimum, AutoFindsTheBestPlanOfNearlyEveryTinyProblem) {
  int problems = 0;
  int missed = 0;
  std::string misses;
  for (const uint64_t seed : Seeds(300)) {
    Random random(seed);
    RandomDay day([&random](size_t count) { return random.Below(count); }, RandomDay::kPreferred);
    std::string text = absl::StrCat("config { ", day.Config(), " }");
    text += day.Problem(2, 2 + seed % 3);
    const ControlRoom room(text);
    ASSERT_EQ(room.complaint(), "") << text;
    if (!SuitsBruteForce(room.world().Describe())) continue;
    const dispatch_referee::Grade found = StandingGrade(room.world(), room.referee().roads());
    const dispatch_referee::Grade best = BestGrade(room.world(), room.referee().roads());
    const std::string story = absl::StrCat("seed ", seed, ": ", text, "\n", room.Plan(), "\nhas ",
                                           absl::StrJoin(found, " "), "\nbest ", absl::StrJoin(best, " "), "\n");
    ++problems;
    EXPECT_GE(dispatch_referee::Compare(found, best), 0) << story;
    if (dispatch_referee::Compare(found, best) <= 0) continue;
    ++missed;
    misses += story;
  }
  EXPECT_GT(problems, 100);
  EXPECT_LE(missed * 30, problems) << missed << " of " << problems << "\n" << misses;
}

}  // namespace
}  // namespace muster
