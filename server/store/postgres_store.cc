#include "server/store/postgres_store.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_format.h"
#include "server/store/checksum.h"
#include "solvers/base/status.h"

namespace muster {
namespace {

// The layout of the tables. The records have a version of their own.
constexpr int64_t kSchemaVersion = 1;

constexpr const char* kCreateSchema = R"(
  CREATE TABLE muster_format (version bigint NOT NULL);
  INSERT INTO muster_format VALUES ($1);
  CREATE SEQUENCE muster_fences;
  CREATE TABLE muster_replicas (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    address text NOT NULL,
    renewed timestamptz NOT NULL,
    expires timestamptz NOT NULL);
  CREATE TABLE muster_instances (
    name text COLLATE "C" PRIMARY KEY,
    owner bigint REFERENCES muster_replicas ON DELETE SET NULL,
    fence bigint NOT NULL,
    records bigint NOT NULL) WITH (fillfactor = 50);
  CREATE INDEX ON muster_instances (owner);
  CREATE TABLE muster_records (
    instance text COLLATE "C" REFERENCES muster_instances ON DELETE CASCADE,
    place bigint,
    checksum bigint NOT NULL,
    record bytea NOT NULL,
    PRIMARY KEY (instance, place));
  CREATE TABLE muster_tombstones (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    instance text COLLATE "C" NOT NULL,
    record bytea NOT NULL);
  CREATE INDEX ON muster_tombstones (instance))";

// A write and a claim both change the instance's row, so one waits for the other: the write is either in what the new
// owner reads, or refused. A record at place 0 replaces the list, and place -1 deletes it. Gives the writes refused.
constexpr const char* kCommitWrites = R"(
  WITH writes AS (
    SELECT * FROM unnest($1::text[], $2::bigint[], $3::bigint[], $4::bigint[], $5::bytea[])
    WITH ORDINALITY AS w (name, fence, place, checksum, record, number)),
  live AS (SELECT id FROM muster_replicas WHERE expires > now()),
  kept AS (
    UPDATE muster_instances i SET records = w.place + 1 FROM writes w
    WHERE i.name = w.name AND w.place >= 0
      AND i.fence = w.fence AND i.owner IN (SELECT id FROM live) AND w.place IN (0, i.records)
    RETURNING w.*),
  deleted AS (
    DELETE FROM muster_instances i USING writes w
    WHERE i.name = w.name AND w.place < 0
      AND i.fence = w.fence AND i.owner IN (SELECT id FROM live)
    RETURNING w.*),
  replaced AS (
    DELETE FROM muster_records WHERE instance = ANY (ARRAY(SELECT name FROM kept WHERE place = 0)) AND place > 0),
  added AS (
    INSERT INTO muster_records SELECT name, place, checksum, record FROM kept
    ON CONFLICT (instance, place) DO UPDATE SET checksum = excluded.checksum, record = excluded.record),
  buried AS (
    INSERT INTO muster_tombstones (instance, record)
    SELECT name, record FROM deleted WHERE length(record) > 0 ORDER BY number)
  SELECT number - 1 FROM writes EXCEPT SELECT number - 1 FROM kept EXCEPT SELECT number - 1 FROM deleted ORDER BY 1)";

constexpr const char* kTrimTombstones = R"(
  DELETE FROM muster_tombstones WHERE id IN (
    SELECT id FROM muster_tombstones WHERE id <= (SELECT id FROM muster_tombstones ORDER BY id DESC OFFSET $1 LIMIT 1)
    FOR UPDATE SKIP LOCKED))";

absl::StatusOr<std::vector<std::string>> BytesOf(const absl::StatusOr<Postgres::Rows>& rows) {
  MUSTER_RETURN_IF_ERROR(rows.status());
  std::vector<std::string> records;
  for (const Postgres::Row& row : *rows) records.push_back(row.Bytes(0));
  return records;
}

class PostgresStore final : public Store {
 public:
  PostgresStore(Postgres& database, size_t kept_tombstones)
      : database_(database), kept_tombstones_(static_cast<int64_t>(std::min<size_t>(kept_tombstones, INT64_MAX))) {}

  absl::StatusOr<Fenced> Commit(std::span<const StoreWrite> writes) override {
    std::vector<std::string_view> names;
    std::vector<int64_t> fences;
    std::vector<int64_t> places;
    std::vector<int64_t> checksums;
    std::vector<Postgres::Blob> records;
    bool buries = false;
    for (const StoreWrite& write : writes) {
      const bool deletes = write.kind == StoreWrite::Kind::kDelete;
      buries |= deletes && !write.record.empty();
      names.push_back(write.instance);
      fences.push_back(write.fence);
      places.push_back(deletes ? -1 : write.kind == StoreWrite::Kind::kAppend ? write.place : 0);
      checksums.push_back(Checksum(write.instance, places.back(), write.record));
      records.push_back({write.record});
    }
    MUSTER_ASSIGN_OR_RETURN(const Postgres::Rows rows,
                            database_.Run(kCommitWrites, {names, fences, places, checksums, records}));
    // If this fails, the next deletion makes up for it.
    if (buries) database_.Run(kTrimTombstones, {kept_tombstones_}).IgnoreError();
    Fenced fenced;
    for (const Postgres::Row& row : rows) fenced.push_back(row.Integer(0));
    return fenced;
  }

  absl::StatusOr<std::vector<std::string>> Instances() override {
    MUSTER_ASSIGN_OR_RETURN(const Postgres::Rows rows,
                            database_.Run("SELECT name FROM muster_instances WHERE records > 0 ORDER BY name"));
    std::vector<std::string> names;
    for (const Postgres::Row& row : rows) names.push_back(row.texts[0]);
    return names;
  }

  absl::StatusOr<std::vector<std::string>> Read(const std::string& instance) override {
    MUSTER_ASSIGN_OR_RETURN(const Postgres::Rows rows, database_.Run(R"(
      SELECT i.records, r.checksum, encode(r.record, 'hex')
      FROM muster_instances i LEFT JOIN muster_records r ON r.instance = i.name
      WHERE i.name = $1 AND i.records > 0 ORDER BY r.place)",
                                                                     {instance}));
    std::vector<std::string> records;
    for (const Postgres::Row& row : rows) {
      std::string record = row.Bytes(2);
      if (row.Integer(1) != Checksum(instance, std::ssize(records), record)) break;
      records.push_back(std::move(record));
    }
    if (!rows.empty() && std::ssize(records) != rows[0].Integer(0)) return DamagedRecord(instance, std::ssize(records));
    return records;
  }

  absl::StatusOr<std::vector<std::string>> Tombstones() override {
    return BytesOf(database_.Run("SELECT encode(record, 'hex') FROM muster_tombstones ORDER BY id"));
  }

 private:
  Postgres& database_;
  const int64_t kept_tombstones_;
};

absl::Status PrepareSchema(Postgres& database) {
  MUSTER_ASSIGN_OR_RETURN(const Postgres::Rows found,
                          database.Run("SELECT 1 WHERE to_regclass('muster_format') IS NOT NULL"));
  // Of several that create the tables at once, all but one wait for that one and then fail.
  const absl::Status created =
      found.empty() ? database.Run(kCreateSchema, {kSchemaVersion}).status() : absl::OkStatus();
  const absl::StatusOr<Postgres::Rows> format = database.Run("SELECT max(version) FROM muster_format");
  if (!format.ok()) return created.ok() ? format.status() : created;
  const int64_t version = format->front().Integer(0);
  if (version <= kSchemaVersion) return absl::OkStatus();
  return absl::FailedPreconditionError(
      absl::StrFormat("the database has format version %d, and this server reads up to %d; use a newer Muster", version,
                      kSchemaVersion));
}

}  // namespace

absl::StatusOr<std::unique_ptr<Store>> OpenPostgresStore(Postgres& database, size_t kept_tombstones) {
  MUSTER_RETURN_IF_ERROR(PrepareSchema(database));
  return std::make_unique<PostgresStore>(database, kept_tombstones);
}

absl::StatusOr<std::vector<std::string>> TombstonesOf(Postgres& database, const std::string& instance) {
  return BytesOf(
      database.Run("SELECT encode(record, 'hex') FROM muster_tombstones WHERE instance = $1 ORDER BY id", {instance}));
}

}  // namespace muster
