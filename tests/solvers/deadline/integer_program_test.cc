// Needs `cbc` (Debian's coinor-cbc) on the PATH.
#include "solvers/deadline/integer_program.h"

#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <fstream>

#include "absl/strings/str_cat.h"
#include "gmock/gmock.h"
#include "tests/solvers/deadline/problems.h"

namespace muster {
namespace {

double OptimumByCbc(const ProblemSpec& problem) {
  const std::string stem = absl::StrCat(testing::TempDir(), "muster-program-", getpid());
  const std::string program = stem + ".lp";
  const std::string solution = stem + ".txt";
  std::ofstream(program) << DeadlineProgram(problem).value();
  EXPECT_EQ(std::system(absl::StrCat("cbc '", program, "' solve solution '", solution, "' > /dev/null").c_str()), 0);
  std::string verdict;
  std::getline(std::ifstream(solution), verdict);
  std::remove(program.c_str());
  std::remove(solution.c_str());
  EXPECT_THAT(verdict, testing::StartsWith("Optimal - objective value"));
  return std::strtod(verdict.substr(verdict.rfind(' ') + 1).c_str(), nullptr);
}

// The optimum is `best` as the problem stands, and `less` once its last task's deadline is one second earlier.
void ExpectTight(ProblemSpec problem, double best, double less) {
  EXPECT_EQ(OptimumByCbc(problem), best);
  --problem.tasks.back().deadline;
  EXPECT_EQ(OptimumByCbc(problem), less);
}

TEST(IntegerProgram, StartsWorkOnArrival) {
  ExpectTight({.agents = {AgentAt("a", 0)}, .tasks = {TaskAt("x", 3, 4, 3 + 4)}}, 1, 0);
}

TEST(IntegerProgram, CountsTheTripBetweenTasks) {
  // x from 1 to 3, a trip of 4, y from 7 to 10.
  ExpectTight({.agents = {AgentAt("a", 0)}, .tasks = {TaskAt("x", 1, 2, 3), TaskAt("y", 5, 3, 10)}}, 2, 1);
}

TEST(IntegerProgram, KeepsAnAgentToOneTaskInASecond) {
  ExpectTight({.agents = {AgentAt("a", 0)}, .tasks = {TaskAt("x", 0, 2, 2), TaskAt("y", 0, 2, 4)}}, 2, 1);
}

TEST(IntegerProgram, LetsAgentsJoinOneByOneAtTheRateOfTheirCoalition) {
  // a alone from 0 to 2 does 2. Then the two do 2 * 1.5 a second: 2 + 3 * 2 = 8 at 4.
  ProblemSpec problem{.agents = {AgentAt("a", 0), AgentAt("b", 2)}, .tasks = {TaskAt("x", 0, 8, 4)}};
  problem.config.rates = {.rule = RateRule::kBySize, .factor_by_size = {1, 1.5}};
  ExpectTight(problem, 1, 0);
}

TEST(IntegerProgram, CountsReleasesPrioritiesAndTheStartTime) {
  ProblemSpec problem{.agents = {AgentAt("a", 0)}, .tasks = {TaskAt("x", 0, 3, 108)}};
  problem.config.start_time = 100;
  problem.tasks[0].release = 105;
  problem.tasks[0].priority = 2.5;
  ExpectTight(problem, 2.5, 0);
}

TEST(IntegerProgram, BoundsEverySolverUnderEveryRateRule) {
  constexpr uint64_t kProblems = 12;
  uint64_t reached = 0;
  for (uint64_t seed = 0; seed < kProblems; ++seed) {
    const ProblemSpec problem =
        RandomProblem(seed, {.agents = 3, .tasks = 4, .side = 2, .last_release = 3, .longest_window = 7});
    const double optimum = OptimumByCbc(problem);
    double best = 0;
    for (const std::string& solver : DeadlineSolverNames()) best = std::max(best, Solved(problem, solver).objective);
    EXPECT_LE(best, optimum) << "seed " << seed;
    if (best == optimum && best > 0) ++reached;
  }
  EXPECT_GE(reached, kProblems / 4);  // The bound is not idle.
}

TEST(IntegerProgram, RefusesWhatItCannotWrite) {
  using testing::HasSubstr;
  const auto refusal = [](const ProblemSpec& problem) { return DeadlineProgram(problem).status().ToString(); };
  const AgentSpec agent = AgentAt("a", 0);
  EXPECT_THAT(refusal({.agents = {agent}, .tasks = {TaskAt("x", 0, 1, 1'000'000)}}), HasSubstr("1000000 seconds"));
  EXPECT_THAT(refusal({.agents = {agent}, .tasks = {TaskAt("x", 0, 1, 5000), TaskAt("y", 900, 1, 5000)}}),
              HasSubstr("travel between its 2 tasks"));
  EXPECT_THAT(refusal(RandomProblem(0, {.agents = 70, .tasks = 1, .longest_window = 3})), HasSubstr("70 agents"));
  EXPECT_THAT(refusal({.agents = {agent}, .tasks = {TaskAt("x", 0, 0, 5)}}), HasSubstr("\"x\": workload is 0"));
  EXPECT_THAT(refusal({.agents = {agent}}), HasSubstr("at least one"));
  EXPECT_THAT(refusal({.agents = {agent, agent}}), HasSubstr("agents[1] \"a\""));
  EXPECT_THAT(refusal({.config = {.model = Model::kGrowth}}), HasSubstr("not the growth model"));
}

}  // namespace
}  // namespace muster
