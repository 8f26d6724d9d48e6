#include "solvers/growth/paper/factors.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "gtest/gtest.h"
#include "solvers/base/random.h"
#include "solvers/growth/paper/task_utility.h"

namespace muster::growth {
namespace {

// The message to variable `to`, from the definition.
double Enumerated(const std::vector<double>& value_by_count, const std::vector<double>& in, size_t to) {
  std::array best = {-kForever, -kForever};
  for (unsigned mask = 0; mask < 1U << in.size(); ++mask) {
    double value = value_by_count[std::popcount(mask)];
    for (size_t i = 0; i < in.size(); ++i) value += i != to && (mask >> i & 1) != 0 ? in[i] : 0;
    best[mask >> to & 1] = std::max(best[mask >> to & 1], value);
  }
  return best[1] - best[0];
}

// Small whole numbers, so that ties are common and sums exact.
std::vector<double> Draws(Random& random, size_t count) {
  std::vector<double> numbers(count);
  for (double& number : numbers) number = static_cast<double>(random.Between(-6, 6));
  return numbers;
}

TEST(Factors, CardinalityMessagesEqualEnumeration) {
  Random random(1);
  CardinalityFactor factor;
  for (int trial = 0; trial < 400; ++trial) {
    const std::vector<double> in = Draws(random, 1 + random.Below(7));
    const std::vector<double> values = Draws(random, in.size() + 1);
    std::vector<double> out(in.size());
    factor.Messages(values, in, out);
    for (size_t i = 0; i < in.size(); ++i) ASSERT_EQ(out[i], Enumerated(values, in, i)) << trial;
  }
}

TEST(Factors, ExactlyOneMessagesEqualEnumeration) {
  Random random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const std::vector<double> in = Draws(random, 2 + random.Below(6));
    std::vector<double> values(in.size() + 1, -kForever);
    values[1] = 0;
    std::vector<double> out(in.size());
    ExactlyOneMessages(in, out);
    for (size_t i = 0; i < in.size(); ++i) ASSERT_EQ(out[i], Enumerated(values, in, i)) << trial;
  }
}

TEST(Factors, TheTravelPenaltyIsEquation8) {
  // With g = ln 2: 3 * 2^4 / g * (2^-1 - 1).
  EXPECT_DOUBLE_EQ(TravelPenalty(3, std::log(2), 4, 1), -24 / std::log(2));
  EXPECT_EQ(TravelPenalty(3, 0.5, 4, 0), 0);
  EXPECT_EQ(TravelPenalty(3, 0, 4, 5), -15);  // The limit: the work that is missed.
  for (const double slope : {-1e15, 1e15}) EXPECT_TRUE(std::isfinite(TravelPenalty(1e15, slope, 1e15, 1e15)));
}

TEST(TaskUtility, IsEquation5ForACrewThatFinishesAndStillRanksThoseThatDoNot) {
  const Growth curve{.coefficient = 1e-4, .exponent = 1};
  TaskUtility utility;
  utility.Reset(curve, 100, 30'000, {.standing_rate = 0.02, .mean_rate = 0.005, .choosers = 4});
  // Four agents: n w = 0.02 and g f = 0.01, so alpha = 2, and the growth is n w / g * ln(alpha) - f.
  EXPECT_NEAR(utility.by_count()[4], -(200 * std::log(2) - 100), 0.01);
  // Two only hold it at 100, while it grows by 0.01 a second.
  EXPECT_NEAR(utility.by_count()[2], -300, 1e-6);
  EXPECT_TRUE(std::ranges::is_sorted(utility.by_count()));
  // They finish at ln(alpha) / g, so e^(g T) = 2, and a short trip misses about w * 2 each second.
  EXPECT_NEAR(utility.Penalty(0.005, 10), -0.1, 1e-4);
}

}  // namespace
}  // namespace muster::growth
