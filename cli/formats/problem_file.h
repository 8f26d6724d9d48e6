// Tells the formats of a problem apart by their content, and reads each.
#pragma once

#include "absl/status/statusor.h"
#include "cli/formats/imported.h"
#include "cli/records/text_file.h"

namespace muster {

enum class ProblemFormat {
  // Muster's own JSON, and whatever is nothing else.
  kOwn,
  kVroom,
  kVrplib,
  kSolomon,
  kJobSheet,
};

ProblemFormat FormatOf(const TextFile& file, const FormatOptions& options);

// An option that the file's format has no use for is an error. The problem's values are not validated here.
absl::StatusOr<ImportedProblem> ParseProblem(const TextFile& file, const FormatOptions& options);

}  // namespace muster
