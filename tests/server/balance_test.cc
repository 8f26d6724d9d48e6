#include "server/cluster/balance.h"

#include "gmock/gmock.h"

namespace muster {
namespace {

using ::testing::ElementsAre;

// Replicas 1, 2, ... with these numbers of instances.
Census CensusOf(const std::vector<int64_t>& loads, int64_t orphans = 0) {
  Census census{.orphans = orphans};
  for (const int64_t load : loads) census.members.push_back({{std::ssize(census.members) + 1}, load});
  return census;
}

TEST(Balance, OrphansGoToTheEmptiest) {
  const Census census = CensusOf({4, 1, 2}, 5);  // To 4, 4, 4.
  EXPECT_EQ(DutiesOf(1, census, 9).orphans, 0);
  EXPECT_EQ(DutiesOf(2, census, 9).orphans, 3);
  EXPECT_EQ(DutiesOf(3, census, 9).orphans, 2);
  EXPECT_EQ(DutiesOf(2, census, 2).orphans, 2);
}

TEST(Balance, ANewReplicaGetsItsShareFromAll) {
  const Census census = CensusOf({6, 6, 0});
  EXPECT_THAT(DutiesOf(1, census, 9).receivers, ElementsAre(3, 3));
  EXPECT_THAT(DutiesOf(2, census, 9).receivers, ElementsAre(3, 3));
  EXPECT_THAT(DutiesOf(3, census, 9).receivers, ElementsAre());
}

TEST(Balance, NothingMovesForASmallDifferenceOrToALateReplica) {
  EXPECT_THAT(DutiesOf(1, CensusOf({1, 0}), 9).receivers, ElementsAre());
  EXPECT_THAT(DutiesOf(1, CensusOf({100, 89}), 9).receivers, ElementsAre());
  EXPECT_THAT(DutiesOf(1, CensusOf({100, 88}), 9).receivers, ElementsAre(2));
  Census census = CensusOf({6, 0}, 2);
  census.members[1].is_late = true;
  EXPECT_EQ(DutiesOf(1, census, 9).orphans, 2);
  EXPECT_THAT(DutiesOf(1, census, 9).receivers, ElementsAre());
}

}  // namespace
}  // namespace muster
