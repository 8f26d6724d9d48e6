#include <algorithm>

#include "experiments/growth/growing_tasks.h"
#include "gmock/gmock.h"

namespace muster::growth {
namespace {

absl::StatusOr<Findings> RunWith(std::map<std::string, std::vector<double>> settings) {
  ExperimentInput input{.settings = std::move(settings)};
  EXPECT_EQ(CompleteSettings(GrowthExperiment(), input), absl::OkStatus());
  return GrowthExperiment().run(input);
}

TEST(GrowthExperiment, SetsEachSolverBesideItsColumnAndPlotsTheScenario) {
  const Findings findings = RunWith({{"problems", {1}}, {"sides", {0, 30}}, {"fires", {4}}}).value();
  const auto claim = std::ranges::find(findings.claims, "Table 1, cubic: uniform", &Claim::measure);
  ASSERT_NE(claim, findings.claims.end());
  EXPECT_EQ(claim->paper, 12.121);
  EXPECT_NEAR(claim->measured->median, 12.121, 0.001);

  ASSERT_EQ(findings.plots.size(), 6);
  const std::vector<Plot::Series>& ratios = findings.plots[0].series;
  const auto at_30 = [&](const char* solver) {
    return std::ranges::find(ratios, solver, &Plot::Series::name)->points.at(1).y.median;
  };
  EXPECT_EQ(at_30("binary-max-sum"), 1);
  EXPECT_GT(at_30("all-on-one"), 1);
  // The headings; then for each solver 7 rows of the table, and 2 sides with 2 kinds of curve.
  EXPECT_EQ(std::ranges::count(findings.runs.text(), '\n'), 1 + ratios.size() * (7 + 2 * 2));
}

TEST(GrowthExperiment, RefusesToLoseTheWholeFleet) {
  EXPECT_EQ(RunWith({{"agents", {4}}}).status().message(), "--leavers is 4, which leaves none of 4 agents");
}

}  // namespace
}  // namespace muster::growth
