#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "absl/strings/str_split.h"
#include "experiments/experiment.h"
#include "experiments/fms/graphs.h"
#include "gmock/gmock.h"
#include "solvers/run.h"

namespace muster::fms {
namespace {

size_t CountLinks(const ProblemSpec& problem) {
  size_t links = 0;
  for (const TaskSpec& task : problem.tasks) links += task.candidates.size();
  return links;
}

size_t BusiestAgentsLinks(const ProblemSpec& problem) {
  std::map<std::string, size_t> links;
  size_t most = 0;
  for (const TaskSpec& task : problem.tasks) {
    for (const CandidateSpec& candidate : task.candidates) most = std::max(most, ++links[candidate.agent]);
  }
  return most;
}

TEST(FmsGraphs, HaveTheirDensityAndShape) {
  const auto make = [](Topology topology) { return GraphMaker({400, 4, topology}, 1).MakeProblem(); };
  // 400 tasks and 200 agents: 600 * 4 / 2 links, or 600 - 1 in a tree.
  EXPECT_EQ(CountLinks(make(Topology::kRandom)), 1200);
  EXPECT_EQ(CountLinks(make(Topology::kScaleFree)), 1200);
  EXPECT_EQ(CountLinks(make(Topology::kTree)), 599);
  EXPECT_GT(BusiestAgentsLinks(make(Topology::kScaleFree)), 3 * BusiestAgentsLinks(make(Topology::kRandom)));
}

TEST(FmsGraphs, SuperadditiveTeamsBeatTheirParts) {
  for (const TaskSpec& task : GraphMaker({.density = 5, .values = Values::kSuperadditive}, 1).MakeProblem().tasks) {
    const std::vector<double>& table = task.value_table;
    for (size_t team = 1; team < table.size(); ++team) {
      for (size_t part = (team - 1) & team; part > 0; part = (part - 1) & team) {
        ASSERT_GT(table[team], table[part] + table[team ^ part]);
      }
    }
  }
}

TEST(FmsGraphs, MaxSumEqualsSdpopOnLargeTrees) {
  for (const Values values : {Values::kRandom, Values::kSuperadditive}) {
    ProblemSpec problem = GraphMaker({.tasks = 1000, .topology = Topology::kTree, .values = values}, 1).MakeProblem();
    problem.config.solver = {"sdpop"};
    const double optimum = RunToEnd(problem).value().objective;
    for (const char* name : {"fms", "bnb-fms"}) {
      problem.config.solver = {name, {{"recruit", 0}}};
      EXPECT_NEAR(RunToEnd(problem).value().objective, optimum, 1e-4) << name;
    }
  }
}

TEST(BnbFmsExperiment, ReportsTheRatiosOfItsRuns) {
  const ExperimentType& type = *std::ranges::find(AllExperiments(), "bnb-fms", &ExperimentType::name);
  uint64_t left = 1;
  ExperimentInput input{.settings = {{"problems", {1}}, {"tasks", {100}}, {"densities", {3}}},
                        .on_progress = [&left](uint64_t done, uint64_t total) { left = total - done; }};
  ASSERT_EQ(CompleteSettings(type, input), absl::OkStatus());
  const Findings findings = type.run(input).value();
  EXPECT_EQ(left, 0);

  constexpr size_t kUtility = 6;
  constexpr size_t kMessages = 7;
  const auto cell = [&findings](const std::string& steps_and_solver, size_t column) {
    const std::string& text = findings.runs.text();
    const std::string row = text.substr(text.find("\"random\",3,100,1," + steps_and_solver));
    return std::stod(std::vector<std::string>(absl::StrSplit(row, ',')).at(column));
  };
  const auto claimed = [&findings](const std::string& measure) {
    return std::ranges::find(findings.claims, measure, &Claim::measure)->measured.value().median;
  };
  EXPECT_NEAR(claimed("More utility than dsa, %"),
              100 * (cell("0,\"bnb-fms\"", kUtility) / cell("0,\"dsa\"", kUtility) - 1), 1e-9);
  EXPECT_NEAR(claimed("Fewer messages than fms, %"),
              100 * (1 - cell("10,\"bnb-fms\"", kMessages) / cell("10,\"fms\"", kMessages)), 1e-9);
  // All three see the same changes, and restarting changes only the cost.
  EXPECT_NEAR(cell("10,\"bnb-fms\"", kUtility), cell("10,\"fms\"", kUtility), 1e-9);
  EXPECT_NEAR(cell("10,\"bnb-ms\"", kUtility), cell("10,\"fms\"", kUtility), 1e-9);
  EXPECT_GT(cell("10,\"bnb-ms\"", kMessages), cell("10,\"bnb-fms\"", kMessages));
}

}  // namespace
}  // namespace muster::fms
