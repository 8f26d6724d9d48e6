// The format of Solomon's instances with time windows, and of Gehring and Homberger's.
#pragma once

#include "absl/status/statusor.h"
#include "cli/formats/routing_instance.h"
#include "cli/records/text_file.h"

namespace muster {

// Whether a line that says only VEHICLE, and one with NUMBER and CAPACITY, are near the top.
bool IsSolomon(const TextFile& file);

// The first customer is the depot.
absl::StatusOr<RoutingInstance> ParseSolomon(const TextFile& file);

}  // namespace muster
