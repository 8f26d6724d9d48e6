#pragma once

#include <vector>

#include "cli/records/row_log.h"
#include "cli/replayer.h"

namespace muster {

// Prints to standard output a table with a row for each of `runs`, which are at least one, or else one JSON object that
// has the first run's fields and all of them under "runs". `recorded_responses`, if any, are set beside them. Only the
// JSON has the `skipped` rows; people have seen them on standard error.
void PrintReplaySummary(const std::vector<ReplayResult>& runs, const std::vector<double>& recorded_responses, bool json,
                        const std::vector<RowCount>& skipped = {});

}  // namespace muster
