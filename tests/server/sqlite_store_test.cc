#include "server/store/sqlite_store.h"

#include <filesystem>
#include <fstream>

#include "gmock/gmock.h"

namespace muster {
namespace {

namespace fs = std::filesystem;
using Kind = StoreWrite::Kind;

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
  void Commit(const std::vector<StoreWrite>& writes) const {
    ASSERT_EQ(store->Commit(writes).status(), absl::OkStatus());
  }
  static std::string Refusal(const fs::path& place) { return OpenSqliteStore(place, 2).status().ToString(); }

  fs::path folder;
  std::unique_ptr<Store> store;
};

TEST_F(SqliteStore, GivesSpaceBack) {
  Commit({{Kind::kReplace, "a", std::string(1 << 20, 'x')}});
  Commit({{Kind::kDelete, "a", ""}});
  store.reset();
  EXPECT_LT(fs::file_size(folder / "muster.db"), 50'000);
}

TEST_F(SqliteStore, NeverBringsBackRecordsThatWereReplacedButNotYetSwept) {
  Commit(
      {{Kind::kReplace, "large", std::string(100'000, 'x')}, {Kind::kReplace, "a", "1"}, {Kind::kReplace, "b", "1"}});
  Commit({{Kind::kAppend, "a", "2"}});
  Commit({{Kind::kReplace, "a", "3"}, {Kind::kReplace, "b", "2"}});
  Commit({{Kind::kAppend, "a", "4"}});
  Reopen();
  EXPECT_THAT(*store->Read("a"), ::testing::ElementsAre("3", "4"));
  Commit({{Kind::kDelete, "b", ""}});
  Reopen();
  EXPECT_THAT(*store->Instances(), ::testing::ElementsAre("a", "large"));
}

TEST_F(SqliteStore, SweepsReplacedRecordsOnceTheyOutweighTheRest) {
  for (int i = 0; i < 30; ++i) Commit({{Kind::kReplace, "a", std::string(100'000, 'x')}});
  store.reset();
  EXPECT_LT(fs::file_size(folder / "muster.db"), 250'000);
}

TEST_F(SqliteStore, KeepsASecondServerOut) {
  EXPECT_THAT(Refusal(folder), ::testing::EndsWith("another server has it open"));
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
