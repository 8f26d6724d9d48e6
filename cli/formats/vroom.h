// VROOM's JSON input (docs/API.md of VROOM 1.15) as a dispatch problem. docs/files.md has the correspondence.
#pragma once

#include "absl/status/statusor.h"
#include "cli/formats/imported.h"
#include "cli/records/text_file.h"

namespace muster {

// A field that the dispatch model cannot express is an error that names it.
absl::StatusOr<ImportedProblem> ParseVroom(const TextFile& file, const FormatOptions& options);

}  // namespace muster
