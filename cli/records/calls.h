// From rows to calls: many exports have a row for each vehicle that was sent.
#pragma once

#include <vector>

#include "cli/records/records.h"

namespace muster {

struct IncidentRow {
  // Its call time counts from 1970, and its id may be empty.
  Incident incident;
  size_t line = 0;
};

// Rows with one id are one call if they agree on the time, or on the place within a day. The call has the earliest
// time and the first arrival. Otherwise the id was used again, as when numbers start anew each year, and gets "#2".
// `rows` are at least one, and their order makes no difference.
IncidentRecords GatherCalls(std::vector<IncidentRow> rows, RowLog& log);

}  // namespace muster
