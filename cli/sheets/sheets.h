// A sheet of jobs and one of agents, saved as CSV, as a dispatch problem.
#pragma once

#include "absl/status/statusor.h"
#include "cli/formats/imported.h"
#include "cli/records/text_file.h"

namespace muster {

// No job or agent is ever skipped: a cell that cannot be read is an error that gives its line and column.
absl::StatusOr<ImportedProblem> ParseSheets(const TextFile& jobs, const TextFile& agents, const FormatOptions& options);

// Whether the file is a table with places.
bool LooksLikeSheet(const TextFile& file);

}  // namespace muster
