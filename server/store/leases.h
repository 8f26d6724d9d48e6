// Leases and fencing: which replica owns which instance, as recorded in PostgreSQL.
//
// A replica has one lease, timed on the database's clock, and a new id for each lease. An instance has at most one
// owner, and none once that owner's lease has ended. Each claim on an instance gets a new fencing number, and the store
// accepts only writes that carry the latest.
//
// A call that failed may still take effect at any later time. That does no harm, because each call names the lease or
// the fencing number that it was meant for.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "server/store/postgres.h"

namespace muster {

struct Replica {
  int64_t id = 0;  // 0: nobody.
  std::string address;
};

// The cluster at one moment.
struct Census {
  struct Member {
    Replica replica;
    int64_t instances = 0;
    bool is_late = false;  // Half of its lease has passed without a renewal.
    absl::Duration lease_left;
  };

  std::vector<Member> members;  // By id.
  int64_t orphans = 0;          // Instances without an owner.
};

struct Ownership {
  std::string instance;
  Replica owner;
  bool is_stored = false;  // If not, the name is only reserved for a creation.
};

struct InstanceClaim {
  std::string instance;
  int64_t fence = 0;
  bool is_stored = false;
};

// The tables are those of OpenPostgresStore. Thread-safe.
class Leases {
 public:
  Leases(Postgres& database, absl::Duration length) : database_(database), length_(length) {}

  absl::Duration length() const { return length_; }

  // Ends the lease `former`, if there still is one, and gives the id of a new one.
  absl::StatusOr<int64_t> Join(const std::string& address, int64_t former = 0);
  // False if the lease has run out.
  absl::StatusOr<bool> Renew(int64_t replica, absl::Duration patience);
  absl::Status Leave(int64_t replica);
  // Ends the leases that have run out, and counts what is left.
  absl::StatusOr<Census> TakeCensus();

  // Nothing if the name is free.
  absl::StatusOr<std::optional<Ownership>> Locate(const std::string& instance);
  // The first stored instances with the prefix that come after `after`.
  absl::StatusOr<std::vector<Ownership>> List(const std::string& prefix, const std::string& after, int64_t most);
  absl::StatusOr<std::vector<std::string>> OwnedBy(int64_t replica);

  // Claims those of the instances that have no other owner. With `reserve`, it also claims the names that are free.
  absl::StatusOr<std::vector<InstanceClaim>> ClaimNamed(int64_t replica, const std::vector<std::string>& instances,
                                                        bool reserve = false);
  absl::StatusOr<std::vector<InstanceClaim>> ClaimOrphans(int64_t replica, int64_t most);
  // Makes receivers[i] the owner of the instance of claims[i]. That claim's fencing number is then no longer accepted.
  absl::Status HandOver(const std::vector<InstanceClaim>& claims, const std::vector<int64_t>& receivers);
  // Frees a name that was reserved, unless something has been stored under it.
  absl::Status Unreserve(const InstanceClaim& claim);

 private:
  Postgres& database_;
  const absl::Duration length_;
};

}  // namespace muster
