// Where instances are kept. A store holds, for each instance, a list of records that it does not look into.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace muster {

struct StoreWrite {
  enum class Kind {
    kAppend,   // Adds `record` to the instance's list.
    kReplace,  // Makes `record` the whole list, whether or not there was one.
    kDelete,   // Removes the list, and keeps `record`, unless it is empty, among the tombstones.
  };

  Kind kind = Kind::kAppend;
  std::string instance;
  std::string record;
  // A store that replicas share checks these two.
  int64_t fence = 0;  // From the writer's claim on the instance.
  int64_t place = 0;  // For kAppend: how many records the list has before it.
};

// The indices, in order, of the writes that were left out of a commit because the writer does not own the instance.
using Fenced = std::vector<size_t>;

// Errors are UNAVAILABLE where trying later may help, and DATA_LOSS where what was stored is damaged. Thread-safe.
class Store {
 public:
  virtual ~Store() = default;

  // Atomically makes all the writes durable, except the fenced ones, which it returns. After an error, either all of
  // those or none may have been stored. A commit has at most one write from an owner for each instance.
  virtual absl::StatusOr<Fenced> Commit(std::span<const StoreWrite> writes) = 0;

  virtual absl::StatusOr<std::vector<std::string>> Instances() = 0;
  // Oldest first; empty for an unknown instance.
  virtual absl::StatusOr<std::vector<std::string>> Read(const std::string& instance) = 0;
  // The most recent tombstones, oldest first. A tombstone is the record that a deletion leaves behind.
  virtual absl::StatusOr<std::vector<std::string>> Tombstones() = 0;
};

}  // namespace muster
