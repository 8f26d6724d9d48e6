// The arguments with which `solve`, `create` and `import` read a problem in any of its formats.
#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "cli/flags/command.h"
#include "cli/formats/imported.h"
#include "cli/records/text_file.h"

namespace muster {

// Adds --fleet, --scale and --round.
void AddFormatFlags(Command& command, FormatOptions& options);
// Adds those, and the ones that `import` has for incident records too: --speed, --date-order and --encoding.
void AddProblemFlags(Command& command, FormatOptions& options);

// Prints its notes to standard error.
absl::StatusOr<ImportedProblem> LoadProblem(const TextFile& file, const FormatOptions& options);
// The path "-" is standard input.
absl::StatusOr<ImportedProblem> LoadProblem(const std::string& path, const FormatOptions& options);

}  // namespace muster
