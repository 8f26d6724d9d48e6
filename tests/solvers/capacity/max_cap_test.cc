#include "solvers/capacity/max_cap.h"

#include <vector>

#include "gmock/gmock.h"
#include "solvers/base/random.h"
#include "solvers/capacity/rules/capacity_rules.h"

namespace muster::capacity {
namespace {

using ::testing::ElementsAre;

Item TotalOf(const std::vector<Item>& items, const std::vector<bool>& kept) {
  Item total;
  for (size_t i = 0; i < items.size(); ++i) {
    if (kept[i]) total = {total.value + items[i].value, total.load + items[i].load};
  }
  return total;
}

TEST(MaxCap, PrefersTwoThatFillItToTheDensest) {
  // 7 / 6 is the densest, and leaves room for nothing: 5 + 5 is more.
  EXPECT_THAT(MaxCap(std::vector<Item>{{7, 6}, {5, 5}, {5, 5}}, 10).kept, ElementsAre(false, true, true));
  EXPECT_THAT(MaxCap(std::vector<Item>{{7, 6}, {5, 5}, {5, 5}}, 10, 1).kept, ElementsAre(true, false, false));
}

TEST(MaxCap, TakesZerosAndExtremes) {
  const std::vector<Item> items = {{1, 0}, {-1, 0}, {1e15, 5e-324}, {1e15, 1e15}, {2, 0.1}, {3, 0.2}};
  EXPECT_THAT(MaxCap(items, 0).kept, ElementsAre(true, false, true, false, false, false));
  // In doubles, 0.1 + 0.2 is a little over 0.3.
  EXPECT_THAT(MaxCap(items, 0.3).kept, ElementsAre(true, false, true, false, true, true));
}

TEST(MaxCap, EqualsEnumeration) {
  Random random(1);
  for (int trial = 0; trial < 300; ++trial) {
    const auto amount = [&] { return trial % 2 == 0 ? random.Uniform(0, 4) : static_cast<double>(random.Below(5)); };
    std::vector<Item> items(random.Below(10));
    for (Item& item : items) item = {amount() - 1, amount()};
    const double capacity = 3 * amount();
    double best = 0;
    for (size_t mask = 0; mask < size_t{1} << items.size(); ++mask) {
      Item total;
      for (size_t i = 0; i < items.size(); ++i) {
        if ((mask >> i & 1) != 0) total = {total.value + items[i].value, total.load + items[i].load};
      }
      if (LoadFits(total.load, capacity)) best = std::max(best, total.value);
    }
    const Item found = TotalOf(items, MaxCap(items, capacity).kept);
    ASSERT_TRUE(LoadFits(found.load, capacity));
    ASSERT_NEAR(found.value, best, 1e-9) << trial;
  }
}

TEST(MaxCap, GivesUpOnASubsetSumThatItCannotProve) {
  // Even loads, each worth its load, never fill an odd capacity, so the bound cuts nothing off.
  std::vector<Item> items;
  for (int i = 1; i <= 100; ++i) items.push_back({2.0 * i, 2.0 * i});
  const Packing packing = MaxCap(items, 5001);
  EXPECT_LT(packing.steps, 2 * kMaxCapSteps);
  EXPECT_EQ(TotalOf(items, packing.kept).load, 5000);
}

}  // namespace
}  // namespace muster::capacity
