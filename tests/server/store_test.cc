// What every store does.
#include "server/store/store.h"

#include <filesystem>
#include <map>
#include <random>

#include "gmock/gmock.h"
#include "server/store/leases.h"
#include "server/store/postgres_store.h"
#include "server/store/sqlite.h"
#include "server/store/sqlite_store.h"
#include "tests/server/test_postgres.h"

namespace muster {
namespace {

using Kind = StoreWrite::Kind;
using ::testing::ElementsAre;

// Where a store keeps its data.
class Backing {
 public:
  virtual ~Backing() = default;
  // It keeps two tombstones.
  virtual absl::StatusOr<std::unique_ptr<Store>> Open() = 0;
  // The fencing number with which to write the instance.
  virtual int64_t Own(const std::string& instance) = 0;
  virtual void Tamper(const char* sqlite_sql, const char* postgres_sql) = 0;
};

class SqliteBacking final : public Backing {
 public:
  SqliteBacking() { folder_ = mkdtemp(folder_.data()); }
  ~SqliteBacking() override { std::filesystem::remove_all(folder_); }

  absl::StatusOr<std::unique_ptr<Store>> Open() override { return OpenSqliteStore(folder_, 2); }
  int64_t Own(const std::string& /*instance*/) override { return 0; }
  void Tamper(const char* sql, const char* /*postgres_sql*/) override {
    ASSERT_EQ((*Sqlite::Open(folder_ + "/muster.db"))->Run(sql), absl::OkStatus());
  }

 private:
  std::string folder_ = ::testing::TempDir() + "muster-XXXXXX";
};

class PostgresBacking final : public Backing {
 public:
  absl::StatusOr<std::unique_ptr<Store>> Open() override { return OpenPostgresStore(*database_, 2); }
  int64_t Own(const std::string& instance) override {
    if (replica_ == 0) replica_ = leases_.Join("here:1").value();
    return leases_.ClaimNamed(replica_, {instance}, true).value().at(0).fence;
  }
  void Tamper(const char* /*sqlite_sql*/, const char* sql) override {
    ASSERT_EQ(database_->Run(sql).status(), absl::OkStatus());
  }

 private:
  std::unique_ptr<Postgres> database_ = TestPostgres::Connect(TestPostgres::EmptyDatabase());
  Leases leases_{*database_, absl::Hours(1)};
  int64_t replica_ = 0;
};

class AnyStore : public ::testing::TestWithParam<std::string> {
 protected:
  AnyStore() {
    if (GetParam() == "Sqlite") backing = std::make_unique<SqliteBacking>();
    if (GetParam() == "Postgres") backing = std::make_unique<PostgresBacking>();
    Reopen();
  }

  void Reopen() {
    store.reset();
    store = backing->Open().value();
  }
  void Commit(std::vector<StoreWrite> writes) const {
    for (StoreWrite& write : writes) {
      write.fence = backing->Own(write.instance);
      if (write.kind == Kind::kAppend) write.place = std::ssize(store->Read(write.instance).value());
    }
    ASSERT_THAT(store->Commit(writes).value(), ElementsAre());
  }
  void Tamper(const char* sqlite_sql, const char* postgres_sql) {
    store.reset();
    backing->Tamper(sqlite_sql, postgres_sql);
  }

  std::unique_ptr<Backing> backing;
  std::unique_ptr<Store> store;
};

INSTANTIATE_TEST_SUITE_P(Stores, AnyStore, ::testing::Values("Sqlite", "Postgres"),
                         [](const auto& test) { return test.param; });

TEST_P(AnyStore, KeepsListsOfRecordsAndTheLatestTombstones) {
  const std::string odd_name = R"(x\'); DROP TABLE records; -- $1)";
  const std::string bytes("a\0'\xff", 4);
  Commit({{Kind::kReplace, "a", "1"}, {Kind::kReplace, odd_name, bytes}});
  Commit({{Kind::kAppend, "a", "2"}});
  Commit({{Kind::kReplace, "a", "3"}, {Kind::kReplace, "gone", "5"}});
  Commit({{Kind::kDelete, "gone", "t1"},
          {Kind::kAppend, "a", "4"},
          {Kind::kDelete, "b", ""},
          {Kind::kDelete, "c", "t2"},
          {Kind::kDelete, "d", "t3"}});
  for (int opening = 0; opening < 2; ++opening, Reopen()) {
    EXPECT_THAT(*store->Instances(), ElementsAre("a", odd_name));
    EXPECT_THAT(*store->Read("a"), ElementsAre("3", "4"));
    EXPECT_THAT(*store->Read(odd_name), ElementsAre(bytes));
    EXPECT_THAT(*store->Read("gone"), ElementsAre());
    EXPECT_THAT(*store->Tombstones(), ElementsAre("t2", "t3"));
  }
}

TEST_P(AnyStore, AgreesWithAMapOfListsUnderRandomWrites) {
  std::mt19937 random(1);
  std::map<std::string, std::vector<std::string>> model;
  for (int round = 0; round < 40; ++round) {
    std::vector<StoreWrite> writes;
    for (const char* name : {"a", "b", "c"}) {
      std::vector<std::string>& list = model[name];
      const auto dice = random() % 8;
      const Kind kind = dice == 0 ? Kind::kDelete : dice == 1 || list.empty() ? Kind::kReplace : Kind::kAppend;
      if (kind != Kind::kAppend) list.clear();
      if (kind != Kind::kDelete)
        list.emplace_back(round == 20 ? 2 << 20 : 1 + random() % 99, static_cast<char>(random()));
      writes.push_back({kind, name, list.empty() ? "" : list.back()});
    }
    Commit(writes);
    if (round % 10 == 0) Reopen();
    for (const auto& [name, list] : model) ASSERT_TRUE(store->Read(name).value() == list) << name << " " << round;
  }
}

TEST_P(AnyStore, RefusesANewerFormatByName) {
  Tamper("PRAGMA user_version = 7", "UPDATE muster_format SET version = 7");
  EXPECT_THAT(backing->Open().status().ToString(),
              ::testing::HasSubstr("format version 7, and this server reads up to 1"));
}

TEST_P(AnyStore, FindsARecordThatIsChangedOrMissing) {
  for (const auto& [in_sqlite, in_postgres] :
       {std::pair("UPDATE records SET record = x'00' WHERE place = 1",
                  "UPDATE muster_records SET record = '0' WHERE place = 1"),
        std::pair("DELETE FROM records WHERE place = 1", "DELETE FROM muster_records WHERE place = 1")}) {
    for (const Kind kind : {Kind::kReplace, Kind::kAppend, Kind::kAppend}) Commit({{kind, "a", "1"}});
    Tamper(in_sqlite, in_postgres);
    Reopen();
    EXPECT_EQ(store->Read("a").status(), absl::DataLossError(R"(record 1 of "a" is damaged or missing)"));
  }
}

}  // namespace
}  // namespace muster
