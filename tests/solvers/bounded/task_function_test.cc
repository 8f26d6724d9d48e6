#include "solvers/coalition/bounded/task_function.h"

#include <algorithm>
#include <cmath>

#include "gtest/gtest.h"
#include "solvers/base/random.h"
#include "solvers/coalition/rules/contribution.h"

namespace muster::bounded {
namespace {

constexpr uint32_t kCandidates = 7;

// Whole numbers, so that ties are common and sums exact.
std::vector<double> SmallNumbers(Random& random, size_t count, int low, int high) {
  std::vector<double> numbers(count);
  for (double& number : numbers) number = static_cast<double>(random.Between(low, high));
  return numbers;
}

// By the seed: by size, a table, a quorum, or a quorum with counted skills.
TeamValue AnyFunction(uint64_t seed, Random& random) {
  TeamValue value{.own = SmallNumbers(random, kCandidates, -2, 2),
                  .by_size = SmallNumbers(random, random.Below(kCandidates + 2), -4, 4)};
  if (seed % 4 == 1) {
    value.table = SmallNumbers(random, size_t{1} << kCandidates, -3, 3);
    value.table[0] = 0;
  } else if (seed % 4 > 1) {
    Quorum& quorum = value.quorum.emplace(Quorum{.value = 5, .min_size = 2, .max_size = 4});
    if (seed % 4 == 3) quorum.counts = {1, 2};
    for (uint32_t i = 0; i < kCandidates; ++i) quorum.covers.push_back(random.Below(4));
  }
  return value;
}

std::vector<uint32_t> Members(size_t mask) {
  std::vector<uint32_t> team;
  for (uint32_t i = 0; i < kCandidates; ++i) {
    if ((mask >> i & 1) != 0) team.push_back(i);
  }
  return team;
}

TEST(Minimise, GivesTheLeastOverTheRemovedCandidatesAndEnoughSlackForTheMost) {
  for (uint64_t seed = 0; seed < 120; ++seed) {
    Random random(seed);
    const TeamValue value = AnyFunction(seed, random);
    std::vector<Contribution> contributions;
    FindContributions(value, contributions);
    std::vector<double> weights(kCandidates);
    std::ranges::transform(contributions, weights.begin(), [](Contribution c) { return std::max(c.most, -c.least); });
    const size_t kept_mask = random.Below(size_t{1} << kCandidates);
    std::vector<uint32_t> kept = Members(kept_mask);
    random.Shuffle(kept);
    TreeFunction function;
    Minimise(value, weights, kept, function);

    std::vector<double> least(size_t{1} << kept.size(), INFINITY);
    for (size_t mask = 0; mask < size_t{1} << kCandidates; ++mask) {
      size_t in_tree = 0;
      for (size_t place = 0; place < kept.size(); ++place) in_tree |= (mask >> kept[place] & 1) << place;
      const double real = value(Members(mask));
      ASSERT_LE(real, function(Members(in_tree)) + function.slack) << seed;
      // With a quorum, the removed candidates count as absent.
      if (!value.quorum || (mask & ~kept_mask) == 0) least[in_tree] = std::min(least[in_tree], real);
    }
    for (size_t mask = 0; mask < least.size(); ++mask) ASSERT_EQ(function(Members(mask)), least[mask]) << seed;
  }
}

TEST(Minimise, TakesAboutNLogNBySize) {
  Random random(1);
  const TeamValue value{.own = SmallNumbers(random, 1024, -9, 9), .by_size = SmallNumbers(random, 1025, -99, 99)};
  std::vector<uint32_t> kept;
  for (uint32_t i = 0; i < 1024; i += 2) kept.push_back(i);
  TreeFunction function;
  // 10 halvings, each over at most 1,024 sizes and one more for each team size. All pairs would be 513 * 513.
  EXPECT_LE(Minimise(value, std::vector<double>(1024), kept, function), 10 * 1024 + 513);
}

TEST(FindBestTeam, EqualsEnumerationDespiteTies) {
  for (uint64_t seed = 0; seed < 200; ++seed) {
    Random random(seed);
    const TeamValue value = AnyFunction(seed, random);
    std::vector<double> offsets = SmallNumbers(random, kCandidates, -2, 0);
    const auto score = [&](Team team) {
      double total = value(team);
      for (const uint32_t member : team) total += offsets[member];
      return total;
    };
    double best = 0;
    for (size_t mask = 0; mask < size_t{1} << kCandidates; ++mask) best = std::max(best, score(Members(mask)));
    std::vector<uint32_t> team;
    FindBestTeam(value, offsets, team);
    ASSERT_TRUE(value.Allows(team)) << seed;
    ASSERT_EQ(score(team), best) << seed;
    ASSERT_EQ(team.empty(), best == 0) << seed;
  }
}

}  // namespace
}  // namespace muster::bounded
