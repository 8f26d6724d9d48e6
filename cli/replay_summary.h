#pragma once

#include <vector>

#include "cli/replayer.h"

namespace muster {

// Prints to standard output a table with a row for each of `runs`, which are at least one, or else one JSON object that
// has the first run's fields and all of them under "runs". `recorded_responses`, if any, are set beside them.
void PrintReplaySummary(const std::vector<ReplayResult>& runs, const std::vector<double>& recorded_responses,
                        bool json);

}  // namespace muster
