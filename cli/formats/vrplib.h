// The VRPLIB format: TSPLIB's, with the extensions that PyVRP and LKH-3 read. docs/files.md lists them.
#pragma once

#include "absl/status/statusor.h"
#include "cli/formats/routing_instance.h"
#include "cli/records/text_file.h"

namespace muster {

// Whether a line near the top gives a DIMENSION or an EDGE_WEIGHT_TYPE, or the file goes from NAME to EOF.
bool IsVrplib(const TextFile& file);

// A specification or a section that the dispatch model cannot express is an error that names it.
absl::StatusOr<RoutingInstance> ParseVrplib(const TextFile& file);

}  // namespace muster
