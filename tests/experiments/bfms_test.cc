#include "experiments/bounded/bfms.h"

#include <algorithm>
#include <map>

#include "absl/strings/str_split.h"
#include "experiments/bounded/flood.h"
#include "experiments/bounded/graphs.h"
#include "gmock/gmock.h"

namespace muster::bounded {
namespace {

TEST(BfmsFlood, TwoAgentsCompleteWhatOneCannot) {
  // They arrive after 2 and 4 steps. By step 8 they have done 6 + 4 = 10 units; by step 7, only 8.
  const auto completed = [](int64_t release, int64_t deadline, bool foresight) {
    const Flood flood{.agents = {{0, 2}, {2, 2}}, .tasks = {{{0, 0}, release, deadline, 10}}, .steps = 20};
    Trial trial({}, 0);
    return PlayFlood(foresight ? WithForesight(flood) : flood, trial).value();
  };
  EXPECT_EQ(completed(0, 8, false), 1);
  EXPECT_EQ(completed(0, 7, false), 0);
  EXPECT_EQ(completed(1, 8, false), 0);
  EXPECT_EQ(completed(1, 8, true), 1);
}

TEST(BfmsGraphs, OnlyTheScaleFreeOneHasHubs) {
  const auto highest_degree = [](bool scale_free) {
    std::map<std::string, int> degrees;
    int highest = 0;
    const Script script = ChurningGraph({.tasks = 1000, .scale_free = scale_free}, 1);
    for (const Change& change : script[0]) {
      const auto* added = std::get_if<AddTask>(&change);
      if (added == nullptr) continue;
      for (const CandidateSpec& candidate : added->task.candidates) {
        highest = std::max(highest, ++degrees[candidate.agent]);
      }
    }
    return highest;
  };
  EXPECT_LT(highest_degree(false), 15);  // The mean is 3.
  EXPECT_GT(highest_degree(true), 50);
}

TEST(BfmsExperiment, ReportsTheSavingsOfItsRuns) {
  uint64_t left = 1;
  ExperimentInput input{.settings = {{"depths", {2}},
                                     {"graphs", {1}},
                                     {"additions", {2}},
                                     {"floods", {1}},
                                     {"flood-tasks", {5}},
                                     {"sizes", {30}},
                                     {"changes", {2}}},
                        .on_progress = [&left](uint64_t done, uint64_t total) { left = total - done; }};
  ASSERT_EQ(CompleteSettings(BfmsExperiment(), input), absl::OkStatus());
  const Findings findings = BfmsExperiment().run(input).value();
  EXPECT_EQ(left, 0);

  // Headings; 2 growths, of 3 solvers, of 2 additions; 4 solvers in the flood; 2 graphs, of 3 solvers, of 2 changes.
  std::vector<std::vector<std::string>> rows;
  for (const absl::string_view line : absl::StrSplit(findings.runs.text(), '\n', absl::SkipEmpty())) {
    rows.push_back(absl::StrSplit(line, ','));
  }
  ASSERT_EQ(rows.size(), 1 + 12 + 4 + 12);
  const auto cell = [&rows](size_t row, const std::string& heading) {
    const auto named = [&](const std::string& text) { return text == heading || text == '"' + heading + '"'; };
    return std::stod(rows[row].at(std::ranges::find_if(rows[0], named) - rows[0].begin()));
  };
  for (size_t row = 1; row <= 6; ++row) {
    EXPECT_LE(cell(row, "solution"), cell(row, "optimum") + 1e-9);
    EXPECT_GE(cell(row, "bound"), cell(row, "optimum") - 1e-9);
  }
  std::vector<double> saved;
  for (const size_t bms : {1, 2, 7, 8}) {
    saved.push_back(100 * (1 - cell(bms + 2, "preprocessing_messages") / cell(bms, "preprocessing_messages")));
  }
  EXPECT_EQ(findings.claims.at(0).paper, 28);
  EXPECT_DOUBLE_EQ(findings.claims.at(0).measured.value().median, std::ranges::min(saved));
  EXPECT_DOUBLE_EQ(findings.claims.at(1).measured.value().median, std::ranges::max(saved));
}

}  // namespace
}  // namespace muster::bounded
