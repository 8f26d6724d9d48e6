#include "server/store/postgres.h"

#include <libpq-fe.h>
#include <poll.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <utility>

#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "solvers/base/status.h"

namespace muster {
namespace {

// The database is given time to take in a large transaction, at this rate.
constexpr double kSlowestBytesPerSecond = 8e6;

// Whatever the database's defaults are, a statement sees what was committed before it, and a commit is on disk.
constexpr const char* kPreamble =
    "SET TRANSACTION ISOLATION LEVEL READ COMMITTED; SELECT set_config('synchronous_commit', 'on', true) "
    "WHERE current_setting('synchronous_commit') = 'off'; SET LOCAL jit = off; SET LOCAL lock_timeout = ";

absl::Status DatabaseError(absl::string_view message) {
  return absl::UnavailableError(absl::StrCat(
      "PostgreSQL: ", absl::StrJoin(absl::StrSplit(message, absl::ByAnyChar(" \t\n"), absl::SkipEmpty()), " ")));
}

absl::Status LastError(const PGconn& connection) { return DatabaseError(PQerrorMessage(&connection)); }

// libpq's own complaints quote the URL, and it would take the rest of a password with a bare @ or / for a host.
absl::Status CheckUrl(const std::string& url) {
  absl::string_view rest = url;
  if (!absl::ConsumePrefix(&rest, "postgres://") && !absl::ConsumePrefix(&rest, "postgresql://")) {
    return absl::InvalidArgumentError("the URL does not start with postgres:// or postgresql://");
  }
  const size_t at = rest.rfind('@');
  const bool is_ambiguous = at != absl::string_view::npos && rest.find_first_of("@/?") != at;
  PQconninfoOption* options = is_ambiguous ? nullptr : PQconninfoParse(url.c_str(), nullptr);
  if (options == nullptr) {
    return absl::InvalidArgumentError(
        "the URL is not like postgres://USER:PASSWORD@HOST:PORT/DATABASE?sslmode=require, with libpq's parameters; "
        "within a part, write @ / ? % as %40 %2F %3F %25");
  }
  PQconninfoFree(options);
  return absl::OkStatus();
}

absl::Status AwaitSocket(const PGconn& connection, int events, absl::Duration patience) {
  pollfd socket{.fd = PQsocket(&connection), .events = static_cast<int16_t>(events)};
  if (socket.fd < 0) return LastError(connection);
  const int milliseconds = static_cast<int>(absl::ToInt64Milliseconds(patience)) + 1;
  int ready = 0;
  do {
    ready = poll(&socket, 1, milliseconds);
  } while (ready < 0 && errno == EINTR);
  return ready > 0 ? absl::OkStatus() : DatabaseError(absl::StrCat("no answer within ", milliseconds - 1, " ms"));
}

// Puts values into SQL.
class Binder {
 public:
  Binder(PGconn& connection, std::string& sql) : connection_(connection), sql_(sql) {}

  bool operator()(int64_t number) const {
    absl::StrAppend(&sql_, "(", number, ")");
    return true;
  }
  bool operator()(std::string_view text) const {
    char* quoted = PQescapeLiteral(&connection_, text.empty() ? "" : text.data(), text.size());
    if (quoted != nullptr) sql_ += quoted;
    const bool is_valid = quoted != nullptr;
    PQfreemem(quoted);
    return is_valid;
  }
  bool operator()(Postgres::Blob blob) const {
    absl::StrAppend(&sql_, "decode('", absl::BytesToHexString({blob.bytes.data(), blob.bytes.size()}), "', 'hex')");
    return true;
  }
  template <typename Item>
  bool operator()(const std::vector<Item>& items) const {
    sql_ += "ARRAY[";
    for (const Item& item : items) {
      if (&item != items.data()) sql_ += ',';
      if (!(*this)(item)) return false;
    }
    sql_ += ']';
    return true;
  }

 private:
  PGconn& connection_;
  std::string& sql_;
};

Postgres::Rows RowsOf(const PGresult& result) {
  Postgres::Rows rows(PQntuples(&result));
  for (int row = 0; row < PQntuples(&result); ++row) {
    for (int column = 0; column < PQnfields(&result); ++column) {
      rows[row].texts.emplace_back(PQgetvalue(&result, row, column), PQgetlength(&result, row, column));
    }
  }
  return rows;
}

absl::Status Send(PGconn& connection, const std::string& text, absl::Duration patience) {
  if (PQsendQuery(&connection, text.c_str()) == 0) return LastError(connection);
  while (const int unsent = PQflush(&connection)) {
    if (unsent < 0) return LastError(connection);
    MUSTER_RETURN_IF_ERROR(AwaitSocket(connection, POLLIN | POLLOUT, patience));
    if (PQconsumeInput(&connection) == 0) return LastError(connection);
  }
  return absl::OkStatus();
}

// Succeeds only once the database has said that the transaction is over.
absl::StatusOr<Postgres::Rows> Receive(PGconn& connection, absl::Duration patience) {
  Postgres::Rows rows;
  while (true) {
    while (PQisBusy(&connection) != 0) {
      MUSTER_RETURN_IF_ERROR(AwaitSocket(connection, POLLIN, patience));
      if (PQconsumeInput(&connection) == 0) return LastError(connection);
    }
    const std::unique_ptr<PGresult, void (*)(PGresult*)> result(PQgetResult(&connection), &PQclear);
    if (result == nullptr) break;
    if (PQresultStatus(result.get()) == PGRES_TUPLES_OK) {
      rows = RowsOf(*result);
    } else if (PQresultStatus(result.get()) != PGRES_COMMAND_OK) {
      const char* message = PQresultErrorField(result.get(), PG_DIAG_MESSAGE_PRIMARY);
      return message != nullptr ? DatabaseError(message) : LastError(connection);
    }
  }
  if (PQtransactionStatus(&connection) != PQTRANS_IDLE) return LastError(connection);
  return rows;
}

}  // namespace

int64_t Postgres::Row::Integer(size_t column) const {
  int64_t number = 0;
  return absl::SimpleAtoi(texts[column], &number) ? number : 0;
}

std::string Postgres::Row::Bytes(size_t column) const { return absl::HexStringToBytes(texts[column]); }

void Postgres::Disconnect::operator()(pg_conn* connection) const { PQfinish(connection); }

absl::StatusOr<std::unique_ptr<Postgres>> Postgres::Open(const std::string& url, absl::Duration patience) {
  MUSTER_RETURN_IF_ERROR(CheckUrl(url));
  return std::unique_ptr<Postgres>(new Postgres(url, patience));
}

absl::StatusOr<Postgres::Rows> Postgres::Run(const char* sql, std::initializer_list<Value> values,
                                             std::optional<absl::Duration> patience) {
  const absl::Duration limit = patience.value_or(patience_);
  MUSTER_ASSIGN_OR_RETURN(Connection connection, Borrow(limit));
  std::string text = absl::StrCat(kPreamble, absl::ToInt64Milliseconds(limit) + 1, "; ");
  for (const char* next = sql; *next != '\0'; ++next) {
    if (*next != '$') {
      text += *next;
    } else if (!std::visit(Binder(*connection, text), std::data(values)[*++next - '1'])) {
      return LastError(*connection);
    }
  }
  const absl::Status sent = Send(*connection, text, limit);
  const absl::Duration intake = absl::Seconds(static_cast<double>(text.size()) / kSlowestBytesPerSecond);
  absl::StatusOr<Rows> rows = sent.ok() ? Receive(*connection, limit + intake) : sent;
  const absl::MutexLock lock(&mutex_);
  // What has gone wrong with one connection has most likely gone wrong with all.
  rows.ok() ? idle_.push_back(std::move(connection)) : idle_.clear();
  return rows;
}

absl::StatusOr<Postgres::Connection> Postgres::Borrow(absl::Duration patience) {
  {
    const absl::MutexLock lock(&mutex_);
    while (!idle_.empty()) {
      Connection connection = std::move(idle_.back());
      idle_.pop_back();
      // An idle connection is readable only if the database is closing it.
      pollfd socket{.fd = PQsocket(connection.get()), .events = POLLIN};
      if (poll(&socket, 1, 0) == 0) return connection;
    }
  }
  return Connect(patience);
}

absl::StatusOr<Postgres::Connection> Postgres::Connect(absl::Duration patience) const {
  const std::array<const char*, 4> keys = {"fallback_application_name", "dbname", "client_encoding", nullptr};
  const std::array<const char*, 4> settings = {"muster", url_.c_str(), "UTF8", nullptr};
  Connection connection(PQconnectStartParams(keys.data(), settings.data(), 1));
  if (connection == nullptr) return DatabaseError("out of memory");
  // Notices would go to standard error, which is the log.
  PQsetNoticeProcessor(
      connection.get(), [](void* /*data*/, const char* /*notice*/) {}, nullptr);
  for (auto step = PGRES_POLLING_WRITING; step != PGRES_POLLING_OK; step = PQconnectPoll(connection.get())) {
    if (step == PGRES_POLLING_FAILED || PQstatus(connection.get()) == CONNECTION_BAD) return LastError(*connection);
    MUSTER_RETURN_IF_ERROR(AwaitSocket(*connection, step == PGRES_POLLING_READING ? POLLIN : POLLOUT, patience));
  }
  if (PQsetnonblocking(connection.get(), 1) != 0) return LastError(*connection);
  return connection;
}

}  // namespace muster
