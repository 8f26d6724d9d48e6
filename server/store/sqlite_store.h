// The embedded store: `muster.db` in a data folder, in SQLite's WAL mode with a full sync at each commit.
//
// Each record carries a checksum of its instance, its place and its bytes, since SQLite has none of its own.
#pragma once

#include <memory>
#include <string>

#include "server/store/store.h"

namespace muster {

// Fails if another server has the folder, if its format is newer, or if it is damaged. Errors name the folder.
absl::StatusOr<std::unique_ptr<Store>> OpenSqliteStore(const std::string& folder, size_t kept_tombstones);

}  // namespace muster
