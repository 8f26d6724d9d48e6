#include "cli/records/calls.h"

#include <algorithm>
#include <string>
#include <tuple>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"

namespace muster {
namespace {

bool IsSameCall(const Incident& earlier, const Incident& later) {
  const int64_t gap = later.call_time - earlier.call_time;
  return gap == 0 || (gap < 86400 && earlier.location == later.location);
}

void MergeIntoCall(const Incident& row, Incident& call) {
  call.workload = std::max(call.workload, row.workload);
  if (!row.attendance_seconds) return;
  const double attendance = *row.attendance_seconds + static_cast<double>(row.call_time - call.call_time);
  if (call.attendance_seconds && *call.attendance_seconds <= attendance) return;
  call.attendance_seconds = attendance;
  call.first_station = row.first_station;
}

}  // namespace

IncidentRecords GatherCalls(std::vector<IncidentRow> rows, RowLog& log) {
  const auto key = [](const IncidentRow& row) {
    const Incident& it = row.incident;
    return std::tie(it.call_time, it.location.latitude, it.location.longitude, it.id, it.workload,
                    it.attendance_seconds, it.first_station, row.line);
  };
  std::sort(rows.begin(), rows.end(), [key](const auto& a, const auto& b) { return key(a) < key(b); });
  IncidentRecords records = {.first_day = absl::CivilDay(absl::CivilSecond() + rows.front().incident.call_time)};
  const int64_t midnight = absl::CivilSecond(records.first_day) - absl::CivilSecond();

  struct IdUse {
    size_t latest_call = 0;
    size_t calls = 1;
  };
  absl::flat_hash_map<std::string, IdUse> uses;
  std::vector<Incident>& calls = records.incidents;
  for (IncidentRow& row : rows) {
    Incident& incident = row.incident;
    incident.call_time -= midnight;
    const bool has_id = !incident.id.empty();
    if (!has_id) incident.id = absl::StrCat("incident-", calls.size() + 1);
    if (const auto [use, fresh] = uses.try_emplace(incident.id, IdUse{calls.size()}); !fresh) {
      if (Incident& call = calls[use->second.latest_call]; has_id && IsSameCall(call, incident)) {
        MergeIntoCall(incident, call);
        log.Skip("another row of the same call", row.line);
        continue;
      }
      log.Remark("the id is also another call's, and gets a number after it", row.line);
      use->second.latest_call = calls.size();
      while (uses.contains(incident.id)) incident.id = absl::StrCat(use->first, "#", ++use->second.calls);
      uses.try_emplace(incident.id, IdUse{calls.size()});
    }
    calls.push_back(std::move(incident));
  }
  return records;
}

}  // namespace muster
