// Where a table has the times of its calls, and in which order it writes its dates.
#pragma once

#include <array>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "cli/records/calendar.h"
#include "cli/records/csv.h"
#include "cli/records/read_options.h"
#include "cli/records/row_log.h"

namespace muster {

// One column with both the date and the time of day, or one for each. Headings say which columns are about the call,
// and their first cells say which of these they hold, for "Date" and "Time" are used for all three.
class TimeColumns {
 public:
  static Headings UsualHeadings();
  static absl::StatusOr<TimeColumns> Find(const CsvReader& csv, const ColumnNames& names, RowLog& log);

  size_t date_column() const { return date_; }

  // The current row's. NOT_FOUND if it has none, and INVALID_ARGUMENT if it cannot be read.
  absl::StatusOr<Moment> Read(const CsvReader& csv) const;

 private:
  size_t date_ = 0;
  std::optional<size_t> time_;
  // 4 or 6 where times are numbers like 930 for 09:30, which have lost their leading zeros.
  size_t clock_digits_ = 0;
};

// Works out the order of a file's dates from all of them. Nothing is guessed from how likely a date is.
class DateOrderPoll {
 public:
  void Add(const Moment& moment, const CsvReader& csv, size_t column);

  // An error, which names the flag, if two orders fit and differ, or if none fits all.
  absl::StatusOr<DateOrder> Decide(const TextFile& file) const;

 private:
  // By DateOrder: the first cell that is no date in that order, and whether all are punctuated as is customary for it.
  std::array<std::string, 3> against_;
  std::array<bool, 3> customary_ = {true, true, true};
  // By DateOrder: the first cell that is another day in that order than in the next.
  std::array<std::string, 3> differs_;
};

}  // namespace muster
