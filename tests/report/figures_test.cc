#include <cmath>
#include <numeric>

#include "absl/strings/str_split.h"
#include "gmock/gmock.h"
#include "report/axis.h"
#include "report/csv_writer.h"
#include "report/median.h"
#include "report/plot.h"

namespace muster {
namespace {

Estimate MedianOfOneTo(size_t last) {
  std::vector<double> values(last);
  std::iota(values.rbegin(), values.rend(), 1);
  return EstimateMedian(values).value();
}

size_t Occurrences(const std::string& text, const std::string& part) {
  return std::vector<std::string>(absl::StrSplit(text, part)).size() - 1;
}

TEST(EstimateMedian, NeedsSixValuesForAnInterval) {
  EXPECT_FALSE(EstimateMedian({}));
  // All five lie on one side of the median with chance 2 / 32 = 6.3%; all six with 3.1%.
  EXPECT_EQ(MedianOfOneTo(5).median, 3);
  EXPECT_FALSE(MedianOfOneTo(5).interval);
  EXPECT_THAT(MedianOfOneTo(6).interval, testing::Optional(testing::FieldsAre(1, 6)));
}

TEST(EstimateMedian, TakesTheRanksOfTheBinomialDistribution) {
  // Of 10, at most one is below with chance 11 / 1024 = 1.1%, and at most two with 5.5%.
  EXPECT_THAT(MedianOfOneTo(10).interval, testing::Optional(testing::FieldsAre(2, 9)));
  EXPECT_THAT(MedianOfOneTo(100).interval, testing::Optional(testing::FieldsAre(40, 61)));
  // 5000 - 1.96 * 50 = 4902, although 2^-10000 is too small for a double.
  EXPECT_THAT(MedianOfOneTo(10'000).interval, testing::Optional(testing::FieldsAre(4902, 5099)));
}

TEST(CsvWriter, QuotesTextAndOnlyText) {
  CsvWriter csv({"id", "n", "x"});
  csv.AddRow({"007", 12'000'000.0, 0.1});
  csv.AddRow({"a \"b\",\nc", NAN});
  EXPECT_EQ(csv.text(), "\"id\",\"n\",\"x\"\n\"007\",12000000,0.1\n\"a \"\"b\"\",\nc\",,\n");
}

TEST(Axis, HasRoundTicksAroundTheValues) {
  using testing::ElementsAre;
  EXPECT_THAT(Axis({1, 20}, false).ticks(), ElementsAre(0, 5, 10, 15, 20));
  EXPECT_THAT(Axis({3}, false).ticks(), ElementsAre(3, 4));
  const Axis decades({0, 2, 700, INFINITY}, true);
  EXPECT_THAT(decades.ticks(), ElementsAre(1, 10, 100, 1000));
  EXPECT_DOUBLE_EQ(decades.Fraction(10), 1.0 / 3);
  EXPECT_EQ(decades.Fraction(0), 0);
}

TEST(PlotsToSvg, DrawsPointsAndIntervalsWhereTheyBelong) {
  // The frame is x 76 to 476 for 0 to 10, and y 250 to 34 for 0 to 100.
  const Plot plot{.title = "a < b & c", .series = {{"s", {{0, {50, Interval{0, 100}}}, {10, {25}}}}}};
  const std::string svg = PlotsToSvg("title", {&plot, 1});
  EXPECT_THAT(svg, testing::HasSubstr("points=\"76.0,142.0 476.0,196.0\""));
  EXPECT_THAT(svg, testing::HasSubstr("M72.0 250.0h8m-4 0V34.0"));
  EXPECT_EQ(Occurrences(svg, "class=\"interval\""), 1);
  EXPECT_THAT(svg, testing::HasSubstr(">a &lt; b &amp; c<"));
}

TEST(PlotsToSvg, LeavesOutWhatAnAxisCannotShow) {
  const std::vector<Plot> plots = {{.log_y = true, .series = {{"s", {{1, {0}}, {2, {NAN}}, {3, {5}}}}}}, {}};
  const std::string svg = PlotsToSvg("", plots);
  EXPECT_EQ(Occurrences(svg, "class=\"point\""), 2);  // One is the legend's.
  EXPECT_EQ(Occurrences(svg, "nan") + Occurrences(svg, "inf"), 0);
}

}  // namespace
}  // namespace muster
