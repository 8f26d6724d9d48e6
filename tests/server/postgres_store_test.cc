#include "server/store/postgres_store.h"

#include <future>

#include "gmock/gmock.h"
#include "server/store/committer.h"
#include "server/store/leases.h"
#include "tests/server/test_postgres.h"

namespace muster {
namespace {

using Kind = StoreWrite::Kind;
using ::testing::ElementsAre;

// Two replicas. The first owns "a" and "b", each with the one record "0".
class SharedStore : public ::testing::Test {
 protected:
  SharedStore() { Commit({{Kind::kReplace, "a", "0", a}, {Kind::kReplace, "b", "0", b}}); }

  int64_t Take(int64_t replica, const std::string& name) {
    const std::vector<InstanceClaim> claims = leases.ClaimNamed(replica, {name}, true).value();
    return claims.empty() ? 0 : claims[0].fence;
  }
  Fenced Commit(const std::vector<StoreWrite>& writes) const { return store->Commit(writes).value(); }
  void Expire(int64_t replica) const {
    database->Run("UPDATE muster_replicas SET expires = now() WHERE id = $1", {replica}).value();
  }

  std::unique_ptr<Postgres> database = TestPostgres::Connect(TestPostgres::EmptyDatabase());
  std::unique_ptr<Store> store = OpenPostgresStore(*database, 2).value();
  Leases leases{*database, absl::Hours(1)};
  int64_t first = leases.Join("first:1").value();
  int64_t second = leases.Join("second:1").value();
  int64_t a = Take(first, "a");
  int64_t b = Take(first, "b");
};

TEST_F(SharedStore, RefusesAFormerOwnersWritesAndCommitsTheRest) {
  EXPECT_EQ(Take(second, "a"), 0);
  ASSERT_EQ(leases.HandOver({{"a", a}}, {second}), absl::OkStatus());
  int64_t place = 0;
  for (const Kind kind : {Kind::kAppend, Kind::kReplace, Kind::kDelete}) {
    EXPECT_THAT(Commit({{Kind::kAppend, "b", "+", b, ++place}, {kind, "a", "stale", a, 1}}), ElementsAre(1));
  }
  EXPECT_THAT(*store->Read("a"), ElementsAre("0"));
  EXPECT_THAT(*store->Read("b"), ElementsAre("0", "+", "+", "+"));
  EXPECT_THAT(*store->Tombstones(), ElementsAre());

  // Each writer hears of its own write.
  Committer committer(*store, [](const absl::Status&, double) {});
  std::vector<absl::StatusCode> codes;
  const auto note = [&codes](const absl::Status& status) { codes.push_back(status.code()); };
  committer.Submit({Kind::kAppend, "a", "stale", a, 1}, note);
  committer.Submit({Kind::kAppend, "a", "fresh", Take(second, "a"), 1}, note);
  committer.Stop();
  EXPECT_THAT(codes, ElementsAre(absl::StatusCode::kAborted, absl::StatusCode::kOk));
}

TEST_F(SharedStore, ALeaseThatHasRunOutNeitherWritesNorRenews) {
  EXPECT_TRUE(*leases.Renew(first, absl::Minutes(1)));
  Expire(first);
  EXPECT_THAT(Commit({{Kind::kAppend, "a", "late", a, 1}}), ElementsAre(0));
  EXPECT_FALSE(*leases.Renew(first, absl::Minutes(1)));

  const Census census = leases.TakeCensus().value();
  ASSERT_EQ(census.members.size(), 1);
  EXPECT_EQ(census.members[0].replica.address, "second:1");
  EXPECT_EQ(census.orphans, 2);
  EXPECT_FALSE(leases.ClaimOrphans(first, 1).ok());
  EXPECT_EQ(leases.ClaimOrphans(second, 1)->size(), 1);
  EXPECT_EQ(leases.TakeCensus()->members[0].instances, 1);
}

TEST_F(SharedStore, CallsThatArriveAfterANewClaimDoNothing) {
  const int64_t reserved = Take(first, "new");
  const int64_t again = Take(first, "a");
  EXPECT_GT(again, a);
  EXPECT_THAT(Commit({{Kind::kAppend, "a", "late", a, 1}, {Kind::kReplace, "new", "0", Take(first, "new")}}),
              ElementsAre(0));
  ASSERT_EQ(leases.HandOver({{"a", a}}, {second}), absl::OkStatus());
  ASSERT_EQ(leases.Unreserve({"new", reserved}), absl::OkStatus());
  EXPECT_THAT(*leases.OwnedBy(first), ::testing::UnorderedElementsAre("a", "b", "new"));
}

// As when a standby that was behind has been promoted.
TEST_F(SharedStore, RefusesToAppendAfterRecordsThatItDoesNotHave) {
  EXPECT_THAT(Commit({{Kind::kAppend, "a", "2", a, 2}}), ElementsAre(0));
}

TEST(PostgresStore, ManyMayOpenAnEmptyDatabaseAtOnce) {
  const std::string url = TestPostgres::EmptyDatabase();
  std::vector<std::future<absl::Status>> openings(8);
  for (auto& opening : openings) {
    opening =
        std::async(std::launch::async, [&] { return OpenPostgresStore(*TestPostgres::Connect(url), 2).status(); });
  }
  for (auto& opening : openings) EXPECT_EQ(opening.get(), absl::OkStatus());
  EXPECT_EQ(TestPostgres::Connect(url)->Run("SELECT * FROM muster_format")->size(), 1);
}

TEST(PostgresStore, NoErrorShowsThePassword) {
  for (const char* url :
       {"postgres://u:secret@/d?host=/nonexistent", "postgres://u:secret%zz@/d?host=/nonexistent",
        "postgres://u:a@secret@/d?host=/nonexistent", "postgres://u:secret/a@/d?host=/nonexistent",
        "postgres://u:secret@[::1/d", "postgres:///d?host=/nonexistent&password=secret=1", "mysql://u:secret@/d"}) {
    const absl::StatusOr<std::unique_ptr<Postgres>> database = Postgres::Open(url, absl::Seconds(1));
    const absl::Status status = database.ok() ? OpenPostgresStore(**database, 2).status() : database.status();
    EXPECT_FALSE(status.ok()) << url;
    EXPECT_THAT(status.ToString(), ::testing::Not(::testing::HasSubstr("secret")));
  }
}

}  // namespace
}  // namespace muster
