// A wrapper of libpq with RAII, time limits and Status values.
//
// A transaction is sent as one message, which the database starts on only when it has all of it. So a caller that
// freezes or is cut off, at whatever moment, holds no lock. No state is left on a connection either, so a pooler in
// transaction mode works.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "absl/base/thread_annotations.h"
#include "absl/status/statusor.h"
#include "absl/synchronization/mutex.h"
#include "absl/time/time.h"

struct pg_conn;

namespace muster {

// A database, with one connection for each thread that is using it at a time. No error holds the password. Thread-safe.
class Postgres {
 public:
  struct Blob {
    std::string_view bytes;
  };
  // A vector is an array.
  using Value =
      std::variant<int64_t, std::string_view, std::vector<int64_t>, std::vector<std::string_view>, std::vector<Blob>>;

  // A null is an empty text, or 0.
  struct Row {
    std::vector<std::string> texts;

    int64_t Integer(size_t column) const;
    // Of a column that was selected as `encode(bytes, 'hex')`.
    std::string Bytes(size_t column) const;
  };
  using Rows = std::vector<Row>;

  // Checks the URL, but does not connect. A call fails once the database has been silent for `patience`.
  static absl::StatusOr<std::unique_ptr<Postgres>> Open(const std::string& url, absl::Duration patience);

  // Runs the statements as one transaction, and gives the rows of the last that has columns. `sql` is a literal, in
  // which $1 to $9 stand for the values; they reach it only quoted by libpq, or as digits. Errors are UNAVAILABLE, and
  // after one the transaction may have happened, or may still.
  absl::StatusOr<Rows> Run(const char* sql, std::initializer_list<Value> values = {},
                           std::optional<absl::Duration> patience = std::nullopt);

 private:
  struct Disconnect {
    void operator()(pg_conn* connection) const;
  };
  using Connection = std::unique_ptr<pg_conn, Disconnect>;

  Postgres(std::string url, absl::Duration patience) : url_(std::move(url)), patience_(patience) {}

  absl::StatusOr<Connection> Borrow(absl::Duration patience);
  absl::StatusOr<Connection> Connect(absl::Duration patience) const;

  const std::string url_;
  const absl::Duration patience_;
  absl::Mutex mutex_;
  std::vector<Connection> idle_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace muster
