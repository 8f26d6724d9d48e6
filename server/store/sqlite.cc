#include "server/store/sqlite.h"

#include <sqlite3.h>

#include <system_error>

#include "absl/strings/str_cat.h"
#include "solvers/base/status.h"

namespace muster {
namespace {

int Bind(sqlite3_stmt* statement, int place, const Sqlite::Value& value) {
  if (const auto* integer = std::get_if<int64_t>(&value)) return sqlite3_bind_int64(statement, place, *integer);
  if (const auto* text = std::get_if<std::string_view>(&value)) {
    return sqlite3_bind_text64(statement, place, text->data(), text->size(), SQLITE_STATIC, SQLITE_UTF8);
  }
  const std::string_view bytes = std::get<Sqlite::Blob>(value).bytes;
  return sqlite3_bind_blob64(statement, place, bytes.data(), bytes.size(), SQLITE_STATIC);
}

}  // namespace

int64_t Sqlite::Row::Integer(int column) const { return sqlite3_column_int64(statement_, column); }

std::string_view Sqlite::Row::Bytes(int column) const {
  const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement_, column));
  return {bytes, static_cast<size_t>(sqlite3_column_bytes(statement_, column))};
}

absl::StatusOr<std::unique_ptr<Sqlite>> Sqlite::Open(const std::string& path) {
  std::unique_ptr<Sqlite> opened(new Sqlite);
  const int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX;
  if (const int code = sqlite3_open_v2(path.c_str(), &opened->database_, flags, nullptr); code != SQLITE_OK) {
    return opened->Failure(code);
  }
  sqlite3_busy_timeout(opened->database_, 5000);  // A backup may be reading.
  return opened;
}

Sqlite::~Sqlite() {
  for (const auto& [sql, statement] : statements_) sqlite3_finalize(statement);
  sqlite3_close(database_);
}

absl::Status Sqlite::Run(const char* sql, std::initializer_list<Value> values) {
  return Query(sql, values, [](const Row& /*row*/) {});
}

absl::Status Sqlite::Query(const char* sql, std::initializer_list<Value> values,
                           absl::FunctionRef<void(const Row&)> visit) {
  sqlite3_stmt*& statement = statements_[sql];
  int code = statement == nullptr ? sqlite3_prepare_v2(database_, sql, -1, &statement, nullptr) : SQLITE_OK;
  int place = 0;
  for (const Value& value : values) {
    if (code == SQLITE_OK) code = Bind(statement, ++place, value);
  }
  if (code == SQLITE_OK) {
    while ((code = sqlite3_step(statement)) == SQLITE_ROW) visit(Row(statement));
  }
  absl::Status status = code == SQLITE_DONE ? absl::OkStatus() : Failure(code);
  sqlite3_reset(statement);
  return status;
}

absl::StatusOr<int64_t> Sqlite::Integer(const char* sql, std::initializer_list<Value> values) {
  int64_t integer = 0;
  MUSTER_RETURN_IF_ERROR(Query(sql, values, [&integer](const Row& row) { integer = row.Integer(0); }));
  return integer;
}

absl::Status Sqlite::Transaction(absl::FunctionRef<absl::Status()> body) {
  absl::Status status = Run("BEGIN IMMEDIATE");
  if (status.ok()) status = body();
  if (status.ok()) status = Run("COMMIT");
  // Some errors roll back by themselves.
  if (sqlite3_get_autocommit(database_) == 0) status.Update(Run("ROLLBACK"));
  return status;
}

absl::Status Sqlite::Failure(int code) const {
  std::string cause = sqlite3_errmsg(database_);
  if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB || code == SQLITE_ERROR) return absl::DataLossError(cause);
  if (const int error = sqlite3_system_errno(database_);
      error != 0 && (code == SQLITE_IOERR || code == SQLITE_CANTOPEN)) {
    absl::StrAppend(&cause, " (", std::generic_category().message(error), ")");
  }
  return absl::UnavailableError(cause);
}

}  // namespace muster
