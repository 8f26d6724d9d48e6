// A wrapper of SQLite's C interface with RAII and Status values.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <variant>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"

struct sqlite3;
struct sqlite3_stmt;

namespace muster {

// One connection. Values reach SQL only as bound parameters. Not thread-safe.
class Sqlite {
 public:
  struct Blob {
    std::string_view bytes;
  };
  using Value = std::variant<int64_t, std::string_view, Blob>;

  // Valid during the call that it is passed to.
  class Row {
   public:
    explicit Row(sqlite3_stmt* statement) : statement_(statement) {}
    int64_t Integer(int column) const;
    std::string_view Bytes(int column) const;

   private:
    sqlite3_stmt* statement_;
  };

  // Creates the file if it is missing.
  static absl::StatusOr<std::unique_ptr<Sqlite>> Open(const std::string& path);
  Sqlite(const Sqlite&) = delete;
  Sqlite& operator=(const Sqlite&) = delete;
  ~Sqlite();

  // `sql` is one statement, and a literal: it is prepared once.
  absl::Status Run(const char* sql, std::initializer_list<Value> values = {});
  absl::Status Query(const char* sql, std::initializer_list<Value> values, absl::FunctionRef<void(const Row&)> visit);
  // The first column of the last row; 0 with no rows.
  absl::StatusOr<int64_t> Integer(const char* sql, std::initializer_list<Value> values = {});

  // Commits what `body` does, or rolls it back.
  absl::Status Transaction(absl::FunctionRef<absl::Status()> body);

 private:
  Sqlite() = default;
  absl::Status Failure(int code) const;

  sqlite3* database_ = nullptr;
  std::map<const char*, sqlite3_stmt*> statements_;
};

}  // namespace muster
