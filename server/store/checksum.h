#pragma once

#include <cstdint>
#include <string_view>

#include "absl/status/status.h"

namespace muster {

// Of a record's instance, its place in the instance's list, and its bytes.
int64_t Checksum(std::string_view instance, int64_t place, std::string_view record);

absl::Status DamagedRecord(std::string_view instance, int64_t place);

}  // namespace muster
