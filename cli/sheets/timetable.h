// The one clock on which the times of both sheets lie.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "cli/records/calendar.h"
#include "cli/sheets/sheet.h"

namespace muster::sheets {

inline constexpr double kDay = 86400;

struct Period {
  std::optional<double> from;
  std::optional<double> to;
};

// Without any date, times count from midnight. With one, they count from 1970 as if the sheets' clock were UTC, and a
// time of day is on the day of its row: that of the column "date", or else the one day that the sheets name.
//
// Faults go to the sheet's status.
class Timetable {
 public:
  // Looks through all the times, to settle the order of day and month.
  static absl::StatusOr<Timetable> Survey(const std::vector<const Sheet*>& sheets, std::optional<DateOrder> order);

  // The midnight before the first date.
  double start() const { return days_.empty() ? 0 : *days_.begin(); }

  // These are about the sheet's current row. The whole of its "date", if it has one.
  Period Day(Sheet& sheet);
  // A date without a time is its first second, or with `is_end` its last.
  std::optional<double> Time(Sheet& sheet, const std::string& name, bool is_end = false);
  // From two columns. A period from the afternoon to an earlier time of day ends on the next day.
  Period Between(Sheet& sheet, const std::string& from, const std::string& to);
  // From a cell like "9am-12pm; 14:00 to 16:00".
  std::vector<Period> Periods(Sheet& sheet, const std::string& name);

 private:
  std::optional<double> Parse(Sheet& sheet, const std::string& name, const std::string& text, bool is_end);
  double MidnightOfRow(Sheet& sheet, const std::string& name);

  DateOrder order_ = kDayFirst;
  std::set<double> days_;  // Their midnights.
  std::optional<int> zone_;
};

}  // namespace muster::sheets
