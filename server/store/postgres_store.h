// The store that replicas share. It takes a write only from the instance's owner (see leases.h): with the fencing
// number of the latest claim, under a lease that has not run out, and at the end of the list as the database has it.
#pragma once

#include <memory>

#include "server/store/postgres.h"
#include "server/store/store.h"

namespace muster {

// Creates the tables if they are missing, which several may do at once. Fails if their format is newer. `database` must
// outlive the store.
absl::StatusOr<std::unique_ptr<Store>> OpenPostgresStore(Postgres& database, size_t kept_tombstones);

// The tombstones that deletions under one name have left, oldest first.
absl::StatusOr<std::vector<std::string>> TombstonesOf(Postgres& database, const std::string& instance);

}  // namespace muster
