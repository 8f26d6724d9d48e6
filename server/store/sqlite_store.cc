#include "server/store/sqlite_store.h"

#include <deque>
#include <filesystem>
#include <map>
#include <utility>

#include "absl/container/btree_map.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/synchronization/mutex.h"
#include "server/store/checksum.h"
#include "server/store/folder_guard.h"
#include "server/store/sqlite.h"
#include "solvers/base/status.h"
#include "solvers/base/text.h"

namespace muster {
namespace {

// The layout of the tables. The records have a version of their own.
constexpr int64_t kLayoutVersion = 1;
constexpr int64_t kApplicationId = 0x4d555354;  // "MUST"
// Tombstones are the records of this name, which no instance can have.
constexpr const char* kTombstones = "(deleted)";

constexpr size_t kRowsSweptPerCommit = 1000;

// Records of all instances go to the end of one table, with no index, so a commit writes few pages however many
// instances it serves. The rows of each instance are listed in memory instead.
//
// A record at place 0 supersedes the instance's earlier rows. Those are spread over many pages, so they are left until
// such rows outweigh the live ones, and are then swept in the table's order, some with each commit.
class SqliteStore final : public Store {
 public:
  SqliteStore(std::unique_ptr<FolderGuard> guard, std::unique_ptr<Sqlite> database, size_t kept_tombstones)
      : guard_(std::move(guard)), database_(std::move(database)), kept_tombstones_(kept_tombstones) {}

  absl::Status Prepare() {
    const absl::MutexLock lock(&mutex_);
    MUSTER_ASSIGN_OR_RETURN(const int64_t tables, database_->Integer("SELECT count(*) FROM sqlite_schema"));
    MUSTER_RETURN_IF_ERROR(tables > 0 ? Inspect() : database_->Run("PRAGMA auto_vacuum = FULL"));
    for (const char* setting : {"PRAGMA journal_mode = WAL", "PRAGMA synchronous = FULL", "PRAGMA secure_delete = OFF",
                                "PRAGMA journal_size_limit = 4194304"}) {
      MUSTER_RETURN_IF_ERROR(database_->Run(setting));
    }
    if (tables == 0) MUSTER_RETURN_IF_ERROR(database_->Transaction([this] { return CreateTables(); }));
    MUSTER_RETURN_IF_ERROR(ListRows());
    if (commits_ < guard_->recorded_commits()) {
      return absl::DataLossError(absl::StrFormat(
          "muster.db has %d commits, but muster.lock shows that it had %d: muster.db-wal is damaged or missing, or "
          "muster.db is an older copy; to go on with what is there, remove muster.lock",
          commits_, guard_->recorded_commits()));
    }
    guard_->RecordCommits(commits_);
    return absl::OkStatus();
  }

  absl::StatusOr<Fenced> Commit(std::span<const StoreWrite> writes) override {
    const absl::MutexLock lock(&mutex_);
    MUSTER_RETURN_IF_ERROR(ListRows());
    rows_are_listed_ = false;  // Until the commit is known to have happened.
    const absl::Status status = database_->Transaction([&] {
      for (const StoreWrite& write : writes) MUSTER_RETURN_IF_ERROR(Apply(write));
      sweeping_ |= superseded_bytes_ > live_bytes_;
      if (sweeping_) MUSTER_RETURN_IF_ERROR(Sweep(kRowsSweptPerCommit));
      return database_->Run("UPDATE commits SET count = ?", {++commits_});
    });
    if (!status.ok()) {
      // Moving the log into the database lets the next commit reuse the log's space.
      database_->Run("PRAGMA wal_checkpoint(PASSIVE)").IgnoreError();
      return status;
    }
    rows_are_listed_ = true;
    guard_->RecordCommits(commits_);
    return Fenced();
  }

  absl::StatusOr<std::vector<std::string>> Instances() override {
    const absl::MutexLock lock(&mutex_);
    MUSTER_RETURN_IF_ERROR(ListRows());
    std::vector<std::string> names;
    for (const auto& [name, list] : lists_) {
      if (name != kTombstones) names.push_back(name);
    }
    return names;
  }

  absl::StatusOr<std::vector<std::string>> Read(const std::string& instance) override {
    const absl::MutexLock lock(&mutex_);
    MUSTER_RETURN_IF_ERROR(ListRows());
    std::vector<std::string> records;
    const auto list = lists_.find(instance);
    if (list == lists_.end()) return records;
    int64_t place = instance == kTombstones ? list->second.next_place - std::ssize(list->second.rows) : 0;
    for (const RowNote& row : list->second.rows) {
      bool is_sound = false;
      MUSTER_RETURN_IF_ERROR(database_->Query(
          "SELECT checksum, record FROM records WHERE id = ?", {row.id}, [&](const Sqlite::Row& found) {
            is_sound = found.Integer(0) == Checksum(instance, place, records.emplace_back(found.Bytes(1)));
          }));
      if (!is_sound) return DamagedRecord(instance, place);
      ++place;
    }
    return records;
  }

  absl::StatusOr<std::vector<std::string>> Tombstones() override { return Read(kTombstones); }

 private:
  struct RowNote {
    int64_t id = 0;
    int64_t bytes = 0;
  };

  struct RowList {
    std::deque<RowNote> rows;
    int64_t next_place = 0;
  };

  absl::Status Inspect() {
    MUSTER_ASSIGN_OR_RETURN(const int64_t application, database_->Integer("PRAGMA application_id"));
    MUSTER_ASSIGN_OR_RETURN(const int64_t version, database_->Integer("PRAGMA user_version"));
    if (application != kApplicationId) return absl::FailedPreconditionError("muster.db is another program's database");
    if (version > kLayoutVersion) {
      return absl::FailedPreconditionError(
          absl::StrFormat("muster.db has format version %d, and this server reads up to %d; use a newer Muster",
                          version, kLayoutVersion));
    }
    std::string finding;
    MUSTER_RETURN_IF_ERROR(
        database_->Query("PRAGMA quick_check(1)", {}, [&finding](const Sqlite::Row& row) { finding = row.Bytes(0); }));
    return finding == "ok" ? absl::OkStatus()
                           : absl::DataLossError("muster.db fails SQLite's check: " + Quoted(finding));
  }

  absl::Status CreateTables() {
    static_assert(kApplicationId == 1297437524 && kLayoutVersion == 1);
    for (const char* statement :
         {"PRAGMA application_id = 1297437524", "PRAGMA user_version = 1",
          "CREATE TABLE commits (count INTEGER NOT NULL)", "INSERT INTO commits VALUES (0)",
          ("CREATE TABLE records (id INTEGER PRIMARY KEY, instance TEXT NOT NULL, place INTEGER NOT NULL, "
           "checksum INTEGER NOT NULL, record BLOB NOT NULL)")}) {
      MUSTER_RETURN_IF_ERROR(database_->Run(statement));
    }
    return absl::OkStatus();
  }

  absl::Status ListRows() {
    if (rows_are_listed_) return absl::OkStatus();
    lists_.clear();
    superseded_.clear();
    live_bytes_ = superseded_bytes_ = 0;
    MUSTER_ASSIGN_OR_RETURN(commits_, database_->Integer("SELECT count FROM commits"));
    MUSTER_RETURN_IF_ERROR(database_->Query("SELECT id, instance, place, length(record) FROM records ORDER BY id", {},
                                            [this](const Sqlite::Row& row) {
                                              RowList& list = lists_[std::string(row.Bytes(1))];
                                              if (row.Integer(2) == 0) Supersede(list);
                                              list.rows.push_back({last_row_ = row.Integer(0), row.Integer(3)});
                                              live_bytes_ += row.Integer(3);
                                              list.next_place = row.Integer(2) + 1;
                                            }));
    rows_are_listed_ = true;
    return absl::OkStatus();
  }

  absl::Status Apply(const StoreWrite& write) {
    if (write.kind != StoreWrite::Kind::kAppend) Supersede(lists_[write.instance]);
    if (write.kind != StoreWrite::Kind::kDelete) return Append(write.instance, write.record);
    lists_.erase(write.instance);
    if (!write.record.empty()) MUSTER_RETURN_IF_ERROR(Append(kTombstones, write.record));
    Supersede(lists_[kTombstones], kept_tombstones_);
    // No later record marks these rows as superseded, so none may be left.
    return Sweep(superseded_.size());
  }

  absl::Status Append(const std::string& instance, std::string_view record) {
    RowList& list = lists_[instance];
    const int64_t place = list.next_place++;
    list.rows.push_back({++last_row_, std::ssize(record)});
    live_bytes_ += std::ssize(record);
    return database_->Run("INSERT INTO records VALUES (?, ?, ?, ?, ?)",
                          {last_row_, instance, place, Checksum(instance, place, record), Sqlite::Blob{record}});
  }

  void Supersede(RowList& list, size_t kept = 0) {
    for (; list.rows.size() > kept; list.rows.pop_front()) {
      const RowNote row = list.rows.front();
      superseded_.emplace(row.id, row.bytes);
      superseded_bytes_ += row.bytes;
      live_bytes_ -= row.bytes;
    }
    if (kept == 0) list.next_place = 0;
  }

  absl::Status Sweep(size_t most) {
    for (; most > 0 && !superseded_.empty(); --most) {
      const auto [id, bytes] = *superseded_.begin();
      superseded_.erase(superseded_.begin());
      superseded_bytes_ -= bytes;
      MUSTER_RETURN_IF_ERROR(database_->Run("DELETE FROM records WHERE id = ?", {id}));
    }
    sweeping_ &= !superseded_.empty();
    return absl::OkStatus();
  }

  const std::unique_ptr<FolderGuard> guard_;
  absl::Mutex mutex_;  // Guards all that follows.
  const std::unique_ptr<Sqlite> database_;
  const size_t kept_tombstones_;
  bool rows_are_listed_ = false;
  std::map<std::string, RowList> lists_;
  absl::btree_map<int64_t, int64_t> superseded_;  // Bytes, by id.
  int64_t superseded_bytes_ = 0;
  int64_t live_bytes_ = 0;
  bool sweeping_ = false;
  int64_t last_row_ = 0;
  int64_t commits_ = 0;
};

absl::StatusOr<std::unique_ptr<Store>> OpenIn(const std::string& folder, size_t kept_tombstones) {
  MUSTER_ASSIGN_OR_RETURN(std::unique_ptr<FolderGuard> guard, FolderGuard::Acquire(folder));
  // SQLite would take a name that starts with "file:" for a URI, and would delete a log that has no database.
  const std::filesystem::path path = std::filesystem::absolute(folder) / "muster.db";
  std::error_code missing;
  const bool is_empty = std::filesystem::is_empty(path, missing) || missing;
  if (is_empty && guard->recorded_commits() > 0) {
    return absl::DataLossError("muster.db is missing or empty, but muster.lock shows that it held data");
  }
  MUSTER_ASSIGN_OR_RETURN(std::unique_ptr<Sqlite> database, Sqlite::Open(path));
  auto store = std::make_unique<SqliteStore>(std::move(guard), std::move(database), kept_tombstones);
  MUSTER_RETURN_IF_ERROR(store->Prepare());
  return store;
}

}  // namespace

absl::StatusOr<std::unique_ptr<Store>> OpenSqliteStore(const std::string& folder, size_t kept_tombstones) {
  absl::StatusOr<std::unique_ptr<Store>> store = OpenIn(folder, kept_tombstones);
  if (store.ok()) return store;
  return absl::Status(store.status().code(),
                      absl::StrCat("cannot open the data folder ", Quoted(folder), ": ", store.status().message()));
}

}  // namespace muster
