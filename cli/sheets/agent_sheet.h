// A sheet with an agent in each row. docs/files.md lists the columns.
#pragma once

#include <optional>

#include "cli/sheets/sheet.h"
#include "cli/sheets/timetable.h"

namespace muster::sheets {

Sheet OpenAgentSheet(const TextFile& file);

// Adds an agent for each row. `speed` is for those that have none. Faults go to the sheet's status.
void ReadAgents(Sheet& sheet, Timetable& timetable, std::optional<double> speed, v1::Problem& problem);

}  // namespace muster::sheets
