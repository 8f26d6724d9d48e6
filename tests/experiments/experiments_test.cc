#include <algorithm>
#include <cmath>

#include "absl/strings/str_split.h"
#include "experiments/brigade.h"
#include "experiments/experiment.h"
#include "gmock/gmock.h"

namespace muster {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

absl::StatusOr<Findings> RunDCts(ExperimentInput input) {
  const ExperimentType& type = *std::ranges::find(AllExperiments(), "d-cts", &ExperimentType::name);
  if (absl::Status status = CompleteSettings(type, input); !status.ok()) return status;
  return type.run(input);
}

// Record i is attended in 100 + i seconds, from a station at longitude i.
std::vector<Attendance> NumberedRecords(int count) {
  std::vector<Attendance> records;
  records.reserve(count);
  for (int i = 0; i < count; ++i) records.push_back({.station = {static_cast<double>(i), 0}, .seconds = 100 + i});
  return records;
}

TEST(BrigadeProblem, TakesTheNextRecordsAndThenStartsAgain) {
  const BrigadeProblem made = MakeBrigadeProblem(NumberedRecords(5), {.agents = 2, .tasks = 3, .number = 1});
  std::vector<Seconds> deadlines;
  for (const TaskSpec& task : made.problem.tasks) deadlines.push_back(task.deadline);
  EXPECT_THAT(deadlines, ElementsAre(103, 104, 100));
  EXPECT_EQ(made.problem.agents.at(1).location, (Location{4, 0}));
  EXPECT_EQ(made.problem.config.rates.horizon, 104);
  EXPECT_EQ(made.problem.config.rates.fleet_size, 2);
  EXPECT_TRUE(made.dropouts.empty());
}

TEST(BrigadeProblem, LosesItsShareOfAgentsByTheLastDeadline) {
  const BrigadeProblem made = MakeBrigadeProblem(NumberedRecords(1), {.agents = 1000, .tasks = 1, .dropout = 0.25});
  EXPECT_NEAR(made.dropouts.size(), 250, 42);  // Three standard deviations.
  EXPECT_TRUE(std::ranges::is_sorted(made.dropouts, {}, &TimedChange::time));
  EXPECT_LE(made.dropouts.back().time, 100);
}

TEST(Findings, ShowsMediansBesideThePapersFigure) {
  Samples samples;
  for (const double value : {1, 2, 3, 4, 5, 6}) samples.Add("s", 1, value);
  samples.Add("t", 2, 7);
  samples.Add("t", 2, INFINITY);
  const Findings findings{.claims = {{"gain", 3.79, samples.Overall()}},
                          .plots = {samples.Plotted({.title = "p", .x_label = "x", .y_label = "y"})},
                          .runs = CsvWriter({"unused"})};
  EXPECT_THAT(SummaryCsv(findings), testing::EndsWith("\"p: y\",\"s\",1,6,3.5,1,6,\n"
                                                      "\"p: y\",\"t\",2,1,7,,,\n"
                                                      "\"gain\",\"all\",,7,4,1,7,3.79\n"));
  EXPECT_THAT(FindingsToText(findings),
              testing::ContainsRegex("1 +3.5 +\\[1, 6\\]\n2 +7\n.*gain +3.79 +4 +\\[1, 7\\]"));
}

TEST(DCtsExperiment, ReportsTheRatiosOfItsRuns) {
  uint64_t left = 1;
  const Findings findings = RunDCts({.settings = {{"agents", {30}}, {"ratios", {2}}, {"problems", {1}}},
                                     .on_progress = [&left](uint64_t done, uint64_t total) { left = total - done; }})
                                .value();
  EXPECT_EQ(left, 0);
  // Headings, then d-cts and dsa-sdp under each distribution.
  const std::vector<std::string> rows = absl::StrSplit(findings.runs.text(), '\n', absl::SkipEmpty());
  ASSERT_EQ(rows.size(), 5);
  const auto cell = [&rows](size_t row, size_t column) {
    return std::stod(std::vector<std::string>(absl::StrSplit(rows[row], ',')).at(column));
  };
  constexpr size_t kCompleted = 6;
  constexpr size_t kMessages = 7;
  EXPECT_GT(cell(1, kCompleted), 0);
  EXPECT_DOUBLE_EQ(findings.plots.at(0).series.at(0).points.at(0).y.median, 100 * cell(1, kCompleted) / 60);
  const Claim& messages = findings.claims.at(2);
  EXPECT_EQ(messages.paper, 41.72);
  EXPECT_DOUBLE_EQ(messages.measured.value().median,
                   (cell(2, kMessages) / cell(1, kMessages) + cell(4, kMessages) / cell(3, kMessages)) / 2);
}

TEST(DCtsExperiment, CompletesFewerTasksWhenAgentsDropOut) {
  const auto completed = [](double dropout) {
    const Findings findings =
        RunDCts({.settings = {{"agents", {30}}, {"ratios", {5}}, {"problems", {3}}, {"dropout", {dropout}}}}).value();
    return findings.plots.at(0).series.at(0).points.at(0).y.median;
  };
  EXPECT_LT(completed(1), completed(0));
}

TEST(DCtsExperiment, RefusesBadSettings) {
  const auto refusal = [](const ExperimentInput& input) { return RunDCts(input).status().ToString(); };
  EXPECT_THAT(refusal({.settings = {{"problems", {0}}}}), HasSubstr("--problems is 0, not a whole number from 1"));
  EXPECT_THAT(refusal({.settings = {{"ratios", {1.5}}}}), HasSubstr("--ratios is 1.5"));
  EXPECT_THAT(refusal({.settings = {{"ratios", {2, 1, 2}}}}), HasSubstr("--ratios has 2 twice"));
  EXPECT_THAT(refusal({.settings = {{"agents", {2, 3}}}}), HasSubstr("--agents takes one number"));
  EXPECT_THAT(refusal({.records = NumberedRecords(10)}), HasSubstr("3000 tasks, and only 10 records"));
}

}  // namespace
}  // namespace muster
