// A sheet with a job in each row. docs/files.md lists the columns.
#pragma once

#include "cli/sheets/sheet.h"
#include "cli/sheets/timetable.h"

namespace muster::sheets {

Sheet OpenJobSheet(const TextFile& file);

// Adds a task for each row to a problem that has its agents. Faults go to the sheet's status.
void ReadJobs(Sheet& sheet, Timetable& timetable, v1::Problem& problem);

}  // namespace muster::sheets
