#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "absl/status/statusor.h"

namespace muster {

// The file `muster.lock` in a data folder. Its lock keeps a second server out. It also records a number of commits that
// the database is known to have had, which detects lost data: SQLite itself takes a missing file for a new database,
// and a damaged log for a shorter one. Not thread-safe.
class FolderGuard {
 public:
  // Creates the folder if it is missing. The lock lasts until the guard or the process ends.
  static absl::StatusOr<std::unique_ptr<FolderGuard>> Acquire(const std::string& folder);
  FolderGuard(const FolderGuard&) = delete;
  FolderGuard& operator=(const FolderGuard&) = delete;
  ~FolderGuard();

  // As found when the guard was acquired.
  int64_t recorded_commits() const { return recorded_commits_; }

  // Call once that many commits are durable. The file is not synced, since a number that lags is still a valid lower
  // bound.
  void RecordCommits(int64_t commits) const;

 private:
  explicit FolderGuard(int file) : file_(file) {}

  int file_;
  int64_t recorded_commits_ = 0;
};

}  // namespace muster
