#include "solvers/coalition/rules/team_value.h"

#include <bit>

#include "gtest/gtest.h"
#include "solvers/base/random.h"
#include "solvers/coalition/rules/contribution.h"
#include "solvers/coalition/rules/team_marginals.h"

namespace muster {
namespace {

std::vector<uint32_t> MembersOf(size_t mask) {
  std::vector<uint32_t> team;
  for (; mask != 0; mask &= mask - 1) team.push_back(std::countr_zero(mask));
  return team;
}

std::vector<double> Draws(Random& random, size_t count) {
  std::vector<double> values(count);
  for (double& value : values) value = random.Uniform(-1, 1);
  return values;
}

TeamValue RandomTeamValue(Random& random) {
  const size_t count = random.Below(7);
  TeamValue value{.own = Draws(random, count), .by_size = Draws(random, random.Below(5))};
  const size_t form = random.Below(3);
  if (form == 1) {
    value.table = Draws(random, size_t{1} << count);
    value.table[0] = 0;
  } else if (form == 2) {
    Quorum& quorum = value.quorum.emplace();
    quorum.value = random.Uniform(0, 3);
    quorum.min_size = 1 + random.Below(3);
    quorum.max_size = quorum.min_size + random.Below(3);
    for (size_t skills = random.Below(3); skills > 0; --skills) quorum.counts.push_back(1 + random.Below(2));
    for (size_t i = 0; i < count; ++i) quorum.covers.push_back(random.Below(4));
  }
  return value;
}

TEST(TeamValue, AddsItsThreeParts) {
  const TeamValue value{.own = {1, 2}, .by_size = {0, 10}, .table = {0, 100, 200, 400}};
  EXPECT_EQ(value(MembersOf(0b00)), 0);
  EXPECT_EQ(value(MembersOf(0b10)), 2 + 10 + 200);
  EXPECT_EQ(value(MembersOf(0b11)), 3 + 10 + 400);
}

TEST(TeamValue, RestrictedAgreesWithTheWhole) {
  Random random(1);
  for (int trial = 0; trial < 300; ++trial) {
    const TeamValue value = RandomTeamValue(random);
    std::vector<uint32_t> kept = MembersOf(random.Below(size_t{1} << value.candidates()));
    random.Shuffle(kept);
    const std::vector<uint32_t> team = MembersOf(random.Below(size_t{1} << kept.size()));
    std::vector<uint32_t> in_whole = team;
    for (uint32_t& member : in_whole) member = kept[member];
    EXPECT_DOUBLE_EQ(value.Restricted(kept)(team), value(in_whole));
  }
}

TEST(TeamMarginals, EqualEnumeration) {
  Random random(2);
  TeamMarginals marginals;
  for (int trial = 0; trial < 1000; ++trial) {
    const TeamValue value = RandomTeamValue(random);
    const std::vector<double> offsets = Draws(random, value.candidates());
    marginals.Compute(value, offsets);
    for (size_t i = 0; i < value.candidates(); ++i) {
      std::array<double, 2> best = {-1e9, -1e9};
      for (size_t mask = 0; mask < size_t{1} << value.candidates(); ++mask) {
        double total = value(MembersOf(mask));
        for (const uint32_t member : MembersOf(mask)) total += member == i ? 0 : offsets[member];
        best[mask >> i & 1] = std::max(best[mask >> i & 1], total);
      }
      ASSERT_NEAR(marginals.without(i), best[0], 1e-12) << trial;
      ASSERT_NEAR(marginals.with(i), best[1], 1e-12) << trial;
    }
  }
}

TEST(TeamMarginals, NeedFewChecksForHundredsOfCandidates) {
  TeamValue value{.own = std::vector<double>(500, -1), .by_size = {0, 0, 0, 10}};
  value.own[7] = -0.5;
  TeamMarginals marginals;
  EXPECT_LE(marginals.Compute(value, std::vector<double>(500, 0)), 4 * 500);
  EXPECT_EQ(marginals.with(7), 10 - 2.5);
  EXPECT_EQ(marginals.without(7), 10 - 3);
}

TEST(Contributions, AreExactWithoutAQuorumAndBoundsWithOne) {
  Random random(3);
  std::vector<Contribution> found;
  for (int trial = 0; trial < 500; ++trial) {
    const TeamValue value = RandomTeamValue(random);
    FindContributions(value, found);
    for (size_t i = 0; i < value.candidates(); ++i) {
      Contribution real{1e9, -1e9};
      for (size_t mask = 0; mask < size_t{1} << value.candidates(); ++mask) {
        const double added = value(MembersOf(mask | size_t{1} << i)) - value(MembersOf(mask & ~(size_t{1} << i)));
        real = {std::min(real.least, added), std::max(real.most, added)};
      }
      const double slack = std::min(real.least - found[i].least, found[i].most - real.most);
      ASSERT_GE(slack, -1e-12) << trial;
      ASSERT_TRUE(value.quorum || found[i].most - found[i].least <= real.most - real.least + 1e-12) << trial;
    }
  }
}

}  // namespace
}  // namespace muster
