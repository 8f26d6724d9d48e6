// Where instances are kept. A store holds, for each instance, a list of records that it does not look into.
#pragma once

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
};

// Errors are UNAVAILABLE where trying later may help, and DATA_LOSS where what was stored is damaged. Thread-safe.
class Store {
 public:
  virtual ~Store() = default;

  // Makes all of the writes durable, in order, or none. After an error, Read tells which it was.
  virtual absl::Status Commit(std::span<const StoreWrite> writes) = 0;

  virtual absl::StatusOr<std::vector<std::string>> Instances() = 0;
  // Oldest first; empty for an unknown instance.
  virtual absl::StatusOr<std::vector<std::string>> Read(const std::string& instance) = 0;
  // The most recent ones, oldest first.
  virtual absl::StatusOr<std::vector<std::string>> Tombstones() = 0;
};

}  // namespace muster
