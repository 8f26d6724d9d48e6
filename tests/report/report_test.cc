#include <pty.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <string>

#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "report/progress_bar.h"
#include "report/quantile.h"
#include "report/table.h"
#include "report/text.h"

namespace muster {
namespace {

TEST(Printable, EscapesWhatATerminalWouldObeyAndKeepsTheRest) {
  EXPECT_EQ(Printable("a\x1b[2J\r\n\tb\x7f"), R"(a\x1b[2J\x0d\n\tb\x7f)");
  EXPECT_EQ(Printable("\xc2\x9b|\xe2\x80\xa8|"), R"(\u009b|\u2028|)");
  EXPECT_EQ(Printable("Zürich – £5 消防"), "Zürich – £5 消防");
}

TEST(ValidTextLength, StopsAtCutOverlongAndSurrogateCharacters) {
  EXPECT_EQ(ValidTextLength("a£消🚒"), 10);  // 1 + 2 + 3 + 4
  for (const char* bad : {"a\xe6\xb6", "a\xc0\x80", "a\xe0\x80\x80", "a\xed\xa0\x80", "a\xf4\x90\x80\x80"}) {
    EXPECT_EQ(ValidTextLength(bad), 1) << Printable(bad);
  }
  EXPECT_EQ(Printable("caf\xe9!"), R"(caf\xe9!)");
}

TEST(Format, GroupsCountsAndKeepsUnixTimesWhole) {
  EXPECT_EQ(FormatCount(999), "999");
  EXPECT_EQ(FormatCount(1002003), "1,002,003");
  EXPECT_EQ(FormatNumber(1797750000), "1797750000");
  EXPECT_EQ(FormatNumber(0.1 + 0.2), "0.3");
  EXPECT_EQ(FormatNumber(-0.0), "0");
}

TEST(Table, AlignsByCharactersAfterEscaping) {
  Table table({{"id"}, {"n", Table::kRight}, {"note"}});
  table.AddRow({"Zürich", "1", "x"});
  table.AddRow({"a\nb", "100"});
  EXPECT_EQ(table.ToString(),
            "id        n  note\n"
            "Zürich    1  x\n"
            "a\\nb    100\n");
}

TEST(Table, HasNoLineOfEmptyHeadings) {
  Table table({{""}, {""}});
  table.AddRow({"a", "b"});
  EXPECT_EQ(table.ToString(), "a  b\n");
}

TEST(Quantile, InterpolatesBetweenNeighbours) {
  // Ranks run from 0 to 3. The median is at rank 1.5; the 90th percentile at 2.7, so 30 + 0.7 * 10.
  EXPECT_EQ(Quantile({40, 10, 30, 20}, 0.5), 25);
  EXPECT_THAT(Quantile({40, 10, 30, 20}, 0.9), testing::Optional(testing::DoubleEq(37)));
  EXPECT_EQ(Quantile({40, 10, 30, 20}, 1), 40);
  EXPECT_EQ(Quantile({7}, 0.9), 7);
  EXPECT_EQ(Quantile({}, 0.5), std::nullopt);
}

// Draws a bar at half way on `writer`, and gives what arrives at `reader`. Closes both.
std::string DrawHalfWay(int reader, int writer) {
  std::FILE* stream = fdopen(writer, "w");
  ProgressBar("work", 2000, stream).Update(1000);
  std::fclose(stream);
  std::string drawn;
  std::array<char, 256> block;
  for (ssize_t count = 0; (count = read(reader, block.data(), block.size())) > 0;) drawn.append(block.data(), count);
  close(reader);
  return drawn;
}

TEST(ProgressBar, DrawsAndErasesItselfOnATerminal) {
  int reader = 0;
  int writer = 0;
  ASSERT_EQ(openpty(&reader, &writer, nullptr, nullptr, nullptr), 0);
  EXPECT_THAT(
      DrawHalfWay(reader, writer),
      testing::AllOf(testing::HasSubstr("work [############------------] 1,000/2,000"), testing::EndsWith("\r\x1b[K")));
}

TEST(ProgressBar, WritesNothingToAPipe) {
  std::array<int, 2> ends;
  ASSERT_EQ(pipe(ends.data()), 0);
  EXPECT_EQ(DrawHalfWay(ends[0], ends[1]), "");
}

}  // namespace
}  // namespace muster
