#include "server/store/leases.h"

#include <algorithm>

#include "solvers/base/status.h"

namespace muster {
namespace {

Ownership OwnershipOf(const Postgres::Row& row) {
  return {.instance = row.texts[0], .owner = {row.Integer(1), row.texts[2]}, .is_stored = row.Integer(3) > 0};
}

absl::StatusOr<std::vector<InstanceClaim>> ClaimsOf(const absl::StatusOr<Postgres::Rows>& rows) {
  MUSTER_RETURN_IF_ERROR(rows.status());
  std::vector<InstanceClaim> claims;
  for (const Postgres::Row& row : *rows) claims.push_back({row.texts[0], row.Integer(1), row.Integer(2) > 0});
  return claims;
}

}  // namespace

absl::StatusOr<int64_t> Leases::Join(const std::string& address, int64_t former) {
  constexpr const char* kSql = R"(
    DELETE FROM muster_replicas WHERE id = $1;
    INSERT INTO muster_replicas (address, renewed, expires) VALUES ($2, now(), now() + $3 * interval '1 ms')
    RETURNING id)";
  MUSTER_ASSIGN_OR_RETURN(const Postgres::Rows rows,
                          database_.Run(kSql, {former, address, absl::ToInt64Milliseconds(length_)}));
  return rows.front().Integer(0);
}

absl::StatusOr<bool> Leases::Renew(int64_t replica, absl::Duration patience) {
  constexpr const char* kSql = R"(
    UPDATE muster_replicas SET renewed = now(), expires = greatest(expires, now() + $2 * interval '1 ms')
    WHERE id = $1 AND expires > now() RETURNING id)";
  MUSTER_ASSIGN_OR_RETURN(const Postgres::Rows rows,
                          database_.Run(kSql, {replica, absl::ToInt64Milliseconds(length_)}, patience));
  return !rows.empty();
}

absl::Status Leases::Leave(int64_t replica) {
  return database_.Run("DELETE FROM muster_replicas WHERE id = $1", {replica}).status();
}

absl::StatusOr<Census> Leases::TakeCensus() {
  constexpr const char* kSql = R"(
    DELETE FROM muster_replicas
    WHERE id IN (SELECT id FROM muster_replicas WHERE expires <= now() FOR UPDATE SKIP LOCKED);
    SELECT r.id, r.address, i.count, (now() - r.renewed > r.expires - now())::int,
           ceil(1000 * extract(epoch FROM r.expires - now()))::bigint
    FROM muster_replicas r FULL JOIN (SELECT owner, count(*) FROM muster_instances GROUP BY owner) i ON i.owner = r.id
    ORDER BY r.id)";
  MUSTER_ASSIGN_OR_RETURN(const Postgres::Rows rows, database_.Run(kSql));
  Census census;
  for (const Postgres::Row& row : rows) {
    if (row.Integer(0) == 0) {
      census.orphans = row.Integer(2);
    } else {
      census.members.push_back({.replica = {row.Integer(0), row.texts[1]},
                                .instances = row.Integer(2),
                                .is_late = row.Integer(3) != 0,
                                .lease_left = absl::Milliseconds(row.Integer(4))});
    }
  }
  return census;
}

absl::StatusOr<std::optional<Ownership>> Leases::Locate(const std::string& instance) {
  constexpr const char* kSql = R"(
    SELECT i.name, r.id, r.address, i.records FROM muster_instances i LEFT JOIN muster_replicas r ON r.id = i.owner
    WHERE i.name = $1)";
  MUSTER_ASSIGN_OR_RETURN(const Postgres::Rows rows, database_.Run(kSql, {instance}));
  return rows.empty() ? std::nullopt : std::optional(OwnershipOf(rows.front()));
}

absl::StatusOr<std::vector<Ownership>> Leases::List(const std::string& prefix, const std::string& after, int64_t most) {
  // No name holds a tilde, or anything that sorts after one.
  constexpr const char* kSql = R"(
    SELECT i.name, r.id, r.address, i.records FROM muster_instances i LEFT JOIN muster_replicas r ON r.id = i.owner
    WHERE i.name >= $1 AND i.name < $1 || '~' AND i.name > $2 AND i.records > 0 ORDER BY i.name LIMIT $3)";
  MUSTER_ASSIGN_OR_RETURN(const Postgres::Rows rows, database_.Run(kSql, {prefix, after, most}));
  std::vector<Ownership> page(rows.size());
  std::ranges::transform(rows, page.begin(), &OwnershipOf);
  return page;
}

absl::StatusOr<std::vector<std::string>> Leases::OwnedBy(int64_t replica) {
  MUSTER_ASSIGN_OR_RETURN(const Postgres::Rows rows,
                          database_.Run("SELECT name FROM muster_instances WHERE owner = $1", {replica}));
  std::vector<std::string> names;
  for (const Postgres::Row& row : rows) names.push_back(row.texts[0]);
  return names;
}

absl::StatusOr<std::vector<InstanceClaim>> Leases::ClaimNamed(int64_t replica,
                                                              const std::vector<std::string>& instances, bool reserve) {
  constexpr const char* kSql = R"(
    INSERT INTO muster_instances SELECT unnest($2::text[]), $1, 0, 0 WHERE $3 = 1 ON CONFLICT DO NOTHING;
    UPDATE muster_instances SET owner = $1, fence = nextval('muster_fences')
    WHERE name = ANY ($2::text[]) AND (owner IS NULL OR owner = $1) RETURNING name, fence, records)";
  const std::vector<std::string_view> names(instances.begin(), instances.end());
  return ClaimsOf(database_.Run(kSql, {replica, names, int64_t{reserve ? 1 : 0}}));
}

absl::StatusOr<std::vector<InstanceClaim>> Leases::ClaimOrphans(int64_t replica, int64_t most) {
  constexpr const char* kSql = R"(
    UPDATE muster_instances SET owner = $1, fence = nextval('muster_fences')
    WHERE name = ANY (ARRAY(SELECT name FROM muster_instances WHERE owner IS NULL LIMIT $2 FOR UPDATE SKIP LOCKED))
    RETURNING name, fence, records)";
  return ClaimsOf(database_.Run(kSql, {replica, most}));
}

absl::Status Leases::HandOver(const std::vector<InstanceClaim>& claims, const std::vector<int64_t>& receivers) {
  constexpr const char* kSql = R"(
    UPDATE muster_instances i SET owner = h.receiver, fence = nextval('muster_fences')
    FROM unnest($1::text[], $2::bigint[], $3::bigint[]) AS h (name, fence, receiver)
    WHERE i.name = h.name AND i.fence = h.fence)";
  std::vector<std::string_view> names;
  std::vector<int64_t> fences;
  for (const InstanceClaim& claim : claims) {
    names.push_back(claim.instance);
    fences.push_back(claim.fence);
  }
  return database_.Run(kSql, {names, fences, receivers}).status();
}

absl::Status Leases::Unreserve(const InstanceClaim& claim) {
  constexpr const char* kSql = "DELETE FROM muster_instances WHERE name = $1 AND fence = $2 AND records = 0";
  return database_.Run(kSql, {claim.instance, claim.fence}).status();
}

}  // namespace muster
