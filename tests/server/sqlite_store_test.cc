#include "server/store/sqlite_store.h"

#include <filesystem>
#include <fstream>

#include "gmock/gmock.h"
#include "server/store/sqlite.h"

namespace muster {
namespace {

namespace fs = std::filesystem;
using Kind = StoreWrite::Kind;
using ::testing::ElementsAre;

class SqliteStore : public ::testing::Test {
 protected:
  SqliteStore() {
    std::string pattern = ::testing::TempDir() + "muster-XXXXXX";
    folder = mkdtemp(pattern.data());
    Reopen();
  }
  ~SqliteStore() override { fs::remove_all(folder); }

  void Reopen() {
    store.reset();
    store = *OpenSqliteStore(folder, 2);
  }
  void Commit(const std::vector<StoreWrite>& writes) const { ASSERT_EQ(store->Commit(writes), absl::OkStatus()); }
  void Tamper(const char* sql) {
    store.reset();
    ASSERT_TRUE((*Sqlite::Open(folder / "muster.db"))->Run(sql).ok());
  }
  static std::string Refusal(const fs::path& place) { return OpenSqliteStore(place, 2).status().ToString(); }

  fs::path folder;
  std::unique_ptr<Store> store;
};

TEST_F(SqliteStore, KeepsListsOfRecordsAndTheLatestTombstones) {
  const std::string odd_name = "x'); DROP TABLE records; --";
  const std::string bytes("a\0b", 3);
  Commit({{Kind::kReplace, "a", "1"}, {Kind::kReplace, odd_name, bytes}, {Kind::kAppend, "a", "2"}});
  Commit({{Kind::kReplace, "a", "3"}, {Kind::kAppend, "a", "4"}, {Kind::kReplace, "gone", "5"}});
  Commit({{Kind::kDelete, "gone", "t1"},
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

TEST_F(SqliteStore, GivesSpaceBack) {
  Commit({{Kind::kReplace, "a", std::string(1 << 20, 'x')}});
  Commit({{Kind::kDelete, "a", ""}});
  store.reset();
  EXPECT_LT(fs::file_size(folder / "muster.db"), 50'000);
}

TEST_F(SqliteStore, KeepsASecondServerOut) {
  EXPECT_THAT(Refusal(folder), ::testing::EndsWith("another server has it open"));
}

TEST_F(SqliteStore, RefusesANewerFormatByName) {
  Tamper("PRAGMA user_version = 7");
  EXPECT_THAT(Refusal(folder), ::testing::HasSubstr("format version 7, and this server reads up to 1"));
}

TEST_F(SqliteStore, FindsARecordThatIsChangedOrMissing) {
  for (const char* damage :
       {"UPDATE records SET record = x'00' WHERE place = 1", "DELETE FROM records WHERE place = 1"}) {
    Commit({{Kind::kReplace, "a", "1"}, {Kind::kAppend, "a", "2"}, {Kind::kAppend, "a", "3"}});
    Tamper(damage);
    Reopen();
    EXPECT_EQ(store->Read("a").status(), absl::DataLossError(R"(record 1 of "a" is damaged or missing)"));
  }
}

TEST_F(SqliteStore, NeverStartsEmptyOrBehindAfterDamage) {
  Reopen();  // The tables are now in the database itself, and the next commit only in the log.
  Commit({{Kind::kReplace, "a", std::string(10'000, 'x')}});
  const auto refusal_after = [this](const char* file, const std::function<void(const fs::path&)>& damage) {
    const fs::path copy = folder.string() + "-copy";
    fs::copy(folder, copy);
    damage(copy / file);
    std::string refusal = Refusal(copy);
    fs::remove_all(copy);
    return refusal;
  };
  const auto remove = [](const fs::path& path) { fs::remove(path); };
  const auto empty = [](const fs::path& path) { fs::resize_file(path, 0); };
  const auto halve = [](const fs::path& path) { fs::resize_file(path, fs::file_size(path) / 2); };
  const auto scribble = [](const fs::path& path) {
    std::fstream(path, std::ios::in | std::ios::out | std::ios::binary) << std::string(200, '?');
  };
  EXPECT_EQ(refusal_after("muster.lock", remove), "OK");
  for (const auto& damage : std::vector<std::function<void(const fs::path&)>>{remove, empty, halve, scribble}) {
    EXPECT_THAT(refusal_after("muster.db-wal", damage), ::testing::StartsWith("DATA_LOSS"));
  }
  store.reset();
  for (const auto& damage : std::vector<std::function<void(const fs::path&)>>{remove, empty, halve, scribble}) {
    EXPECT_THAT(refusal_after("muster.db", damage), ::testing::StartsWith("DATA_LOSS"));
  }
}

}  // namespace
}  // namespace muster
