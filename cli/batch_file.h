#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "muster/v1/service.pb.h"

namespace muster {

inline constexpr const char* kBatchFileHelp = "A JSON list of changes, or - for standard input";

// The file holds a list of changes, or an ApplyChangesRequest for that instance.
absl::StatusOr<v1::ApplyChangesRequest> ReadBatchFile(const std::string& path, const std::string& instance);

}  // namespace muster
