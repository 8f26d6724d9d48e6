#include "solvers/coalition/fms/bids.h"

#include <algorithm>
#include <vector>

#include "gmock/gmock.h"
#include "solvers/base/random.h"
#include "solvers/coalition/fms/table_search.h"

namespace muster::fms {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::Pointwise;

std::vector<double> Draws(Random& random, size_t count, double low, double high) {
  std::vector<double> draws(count);
  for (double& draw : draws) draw = random.Uniform(low, high);
  return draws;
}

std::vector<double> DrawPrices(Random& random, size_t count) {
  std::vector<double> prices = Draws(random, count, -0.2, 1);
  for (double& price : prices) {
    price = std::max(0.0, price);
    if (random.Chance(0.2)) price = kAbsent;
  }
  return prices;
}

std::vector<uint32_t> Present(const std::vector<double>& prices) {
  std::vector<uint32_t> present;
  for (uint32_t i = 0; i < prices.size(); ++i) {
    if (prices[i] != kAbsent) present.push_back(i);
  }
  return present;
}

std::vector<double> EnumeratedOffers(const TeamValue& value, const std::vector<double>& prices) {
  const std::vector<uint32_t> present = Present(prices);
  std::vector<double> with(prices.size(), 0);
  std::vector<double> without(prices.size(), 0);
  std::vector<uint32_t> team;
  for (size_t mask = 0; mask < size_t{1} << present.size(); ++mask) {
    team.clear();
    double paid = 0;
    for (size_t bit = 0; bit < present.size(); ++bit) {
      if ((mask >> bit & 1) == 0) continue;
      team.push_back(present[bit]);
      paid += prices[present[bit]];
    }
    const double worth = value(team) - paid;
    for (size_t bit = 0; bit < present.size(); ++bit) {
      const uint32_t i = present[bit];
      const bool in = (mask >> bit & 1) != 0;
      double& best = in ? with[i] : without[i];
      best = std::max(best, in ? worth + prices[i] : worth);
    }
  }
  for (size_t i = 0; i < with.size(); ++i) with[i] = std::max(0.0, with[i] - without[i]);
  return with;
}

TeamValue DrawTableValue(Random& random, size_t count) {
  TeamValue value{.own = Draws(random, count, -0.3, 0.3),
                  .by_size = Draws(random, random.Below(4), 0, 1),
                  .table = Draws(random, size_t{1} << count, -0.5, 2)};
  value.table[0] = 0;
  return value;
}

TEST(TableSearch, ExploresBothBranches) {
  // Less the prices 1 and 4: {} 0, {0} 3 - 1 = 2, {1} 5 - 4 = 1, {0, 1} 6.5 - 5 = 1.5.
  // Bids: 3 - 1 to candidate 0, and (6.5 - 1) - 2 to candidate 1.
  const TableSearch search({.own = {0, 0}, .table = {0, 3, 5, 6.5}}, {0, 1});
  std::vector<double> bids;
  uint64_t checks = 0;
  ASSERT_TRUE(search.Compute(std::vector<double>{1, 4}, bids, checks));
  EXPECT_THAT(bids, ElementsAre(2, 3.5));
  // At prices 2.8 and 4, the branch without candidate 1 has the higher bound, 3 against 6.5 - 4, but only 3 - 2.8 in
  // it. The best team is {1}, at 1. Bids: 3 - 1 to candidate 0, and 5 - 0.2 to candidate 1.
  ASSERT_TRUE(search.Compute(std::vector<double>{2.8, 4}, bids, checks));
  EXPECT_THAT(bids, ElementsAre(2, DoubleNear(4.8, 1e-12)));
}

TEST(TableSearch, GivesTheMessagesOfEnumeration) {
  Random random(1);
  int finished = 0;
  for (int trial = 0; trial < 400; ++trial) {
    const TeamValue value = DrawTableValue(random, random.Below(10));
    const std::vector<double> prices = DrawPrices(random, value.candidates());
    std::vector<double> bids;
    uint64_t checks = 0;
    if (!TableSearch(value, Present(prices)).Compute(prices, bids, checks)) continue;
    ++finished;
    ASSERT_THAT(bids, Pointwise(DoubleNear(1e-12), EnumeratedOffers(value, prices))) << trial;
  }
  EXPECT_GT(finished, 300);
}

TEST(TableSearch, LooksAtLittleOfALargeTableOrElseGivesUp) {
  Random random(1);
  std::vector<double> prices = Draws(random, 16, 0, 1);
  TeamValue value{.own = std::vector<double>(16), .table = Draws(random, 1 << 16, 0, 1)};
  value.table[0] = 0;
  std::vector<double> bids;
  uint64_t checks = 0;
  ASSERT_TRUE(TableSearch(value, Present(prices)).Compute(prices, bids, checks));
  EXPECT_LT(checks, (1 << 16) / 10);

  // Each member adds 1 and costs 1, so no bound cuts anything before the last level.
  value.own.assign(16, 1);
  value.table.assign(1 << 16, 0);
  prices.assign(16, 1);
  checks = 0;
  EXPECT_FALSE(TableSearch(value, Present(prices)).Compute(prices, bids, checks));
  EXPECT_LT(checks, (1 << 16) + 100);
}

TEST(BidCalculator, GivesTheMessagesOfEnumerationForEveryFormOfValue) {
  Random random(2);
  BidCalculator maker;
  std::vector<double> bids;
  for (int trial = 0; trial < 600; ++trial) {
    TeamValue value = DrawTableValue(random, random.Below(11));
    if (trial % 4 > 0) value.table.clear();
    if (trial % 4 > 1) {
      Quorum& quorum = value.quorum.emplace(Quorum{.value = random.Uniform(0, 3)});
      quorum.max_size = 1 + random.Below(3);
      quorum.min_size = 1 + random.Below(quorum.max_size);
      quorum.counts.assign(random.Below(3), 1);
      for (size_t i = 0; i < value.candidates(); ++i) quorum.covers.push_back(random.Below(1 << quorum.counts.size()));
    }
    const std::vector<double> prices = DrawPrices(random, value.candidates());
    maker.Compute(value, prices, bids);
    ASSERT_THAT(bids, Pointwise(DoubleNear(1e-12), EnumeratedOffers(value, prices))) << trial;
  }
}

}  // namespace
}  // namespace muster::fms
