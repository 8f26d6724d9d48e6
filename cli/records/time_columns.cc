#include "cli/records/time_columns.h"

#include <algorithm>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "cli/records/numbers.h"
#include "solvers/base/status.h"

namespace muster {
namespace {

// Spreadsheets and databases put a time of day on their day zero.
std::optional<TimeOfDay> TimeInCell(std::string cell, size_t clock_digits) {
  if (cell.size() < clock_digits && std::ranges::all_of(cell, absl::ascii_isdigit)) {
    cell.insert(0, clock_digits - cell.size(), '0');
  }
  if (const std::optional<TimeOfDay> time = ParseTimeOfDay(cell)) return time;
  const std::optional<Moment> moment = ParseMoment(cell);
  return moment ? moment->time : std::nullopt;
}

// What most of a column's first cells are.
struct TimeContent {
  size_t column = 0;
  bool dates = false;
  bool times = false;
  // False for the "T00:00:00" that some exports put after every date.
  bool after_midnight = false;
  size_t clock_digits = 0;
};

TimeContent ContentOf(const CsvReader& csv, size_t column, bool numbers_count) {
  std::vector<std::string> sample = csv.Sample(column);
  TimeContent content = {.column = column};
  for (const std::string& cell : sample) {
    if (cell.size() < 3 || cell.size() > 6 || !std::ranges::all_of(cell, absl::ascii_isdigit)) continue;
    content.clock_digits = std::max(content.clock_digits, cell.size() + cell.size() % 2);
  }
  size_t dates = 0;
  size_t times = 0;
  for (const std::string& cell : sample) {
    if (!numbers_count && ParseNumber(cell, '.')) continue;
    const std::optional<Moment> moment = ParseMoment(cell);
    const bool day_zero = moment && moment->day[kDayFirst] &&
                          (moment->day[kDayFirst]->year() <= 1904 || moment->day[kDayFirst] == absl::CivilDay());
    const std::optional<TimeOfDay> time = moment ? moment->time : TimeInCell(cell, content.clock_digits);
    if (moment && !day_zero) ++dates;
    if (time) ++times;
    if (time && time->seconds > 0) content.after_midnight = true;
  }
  content.dates = dates > 0 && 2 * dates >= sample.size();
  content.times = times > 0 && 2 * times >= sample.size();
  return content;
}

// The columns that might hold the call's date or time, the likeliest first.
using TimeCandidates = std::vector<TimeContent>;

absl::StatusOr<TimeCandidates> UsualTimeCandidates(const CsvReader& csv) {
  TimeCandidates candidates;
  for (const std::string& name : TimeColumns::UsualHeadings()) {
    MUSTER_ASSIGN_OR_RETURN(const std::optional<size_t> column, csv.FindColumn({name}));
    if (column) candidates.push_back(ContentOf(csv, *column, true));
  }
  return candidates;
}

struct TimeChoice {
  std::optional<TimeContent> date;
  std::optional<TimeContent> time;
};

// Fills in what `choice` leaves open. The time comes first, because it may bring its own date.
TimeChoice ChooseTimeColumns(const TimeCandidates& candidates, TimeChoice choice) {
  const auto first = [&candidates](auto holds) {
    const auto found = std::ranges::find_if(candidates, holds);
    return found == candidates.end() ? std::nullopt : std::optional(*found);
  };
  if (!choice.time && choice.date && choice.date->after_midnight) choice.time = choice.date;
  if (!choice.time) {
    choice.time = first(
        [&choice](const TimeContent& it) { return it.times && (!it.dates || (it.after_midnight && !choice.date)); });
  }
  if (!choice.date && choice.time && choice.time->dates) choice.date = choice.time;
  if (!choice.date) choice.date = first([](const TimeContent& it) { return it.dates; });
  return choice;
}

// A column with a usual heading whose cells are not understood is read all the same: its first row gives the error.
void FallBackOnHeadings(const CsvReader& csv, const TimeCandidates& usual, TimeChoice& choice) {
  for (const TimeContent& content : usual) {
    if (content.dates || content.times) continue;
    const bool about_time = !absl::StrContains(NameKey(csv.headings()[content.column]), "date");
    if (about_time && !choice.time) choice.time = content;
    if (!about_time && !choice.date) choice.date = content;
  }
  if (!choice.date && choice.time && !choice.time->times) choice.date = choice.time;
}

}  // namespace

Headings TimeColumns::UsualHeadings() {
  return {"date",
          "time",
          "date of call",
          "time of call",
          "date time of call",
          "received dttm",
          "call date time",
          "call timestamp",
          "call received",
          "received date time",
          "call time",
          "call date",
          "received",
          "time received",
          "received time",
          "date received",
          "date time",
          "timestamp",
          "create time incident",
          "incident date time",
          "incident time",
          "incident date",
          "alarm dttm",
          "alarm date time",
          "alarm time",
          "alarm date",
          "tfs alarm time",
          "original time queued",
          "cad event original time queued",
          "time create",
          "creation date time",
          "created date",
          "created at",
          "created",
          "reported date time",
          "reported at",
          "report date",
          "date reported",
          "time reported",
          "response date",
          "event date time",
          "event time",
          "event date",
          "crash date",
          "crash time",
          "date occ",
          "time occ",
          "unix time",
          "epoch",
          "datum",
          "uhrzeit",
          "zeit",
          "heure",
          "fecha",
          "hora"};
}

absl::StatusOr<TimeColumns> TimeColumns::Find(const CsvReader& csv, const ColumnNames& names, RowLog& log) {
  TimeChoice choice;
  MUSTER_ASSIGN_OR_RETURN(const auto named_date, csv.FindColumn(names.date, "--date-column", {}));
  MUSTER_ASSIGN_OR_RETURN(const auto named_time, csv.FindColumn(names.time, "--time-column", {}));
  if (named_date) choice.date = ContentOf(csv, *named_date, true);
  if (named_time) choice.time = ContentOf(csv, *named_time, true);
  MUSTER_ASSIGN_OR_RETURN(const TimeCandidates usual, UsualTimeCandidates(csv));
  choice = ChooseTimeColumns(usual, choice);
  FallBackOnHeadings(csv, usual, choice);
  if (choice.date && !choice.time && (choice.date->times || named_date)) choice.time = choice.date;
  if (!choice.date || !choice.time) {
    TimeCandidates all;
    constexpr size_t kMaxColumnsTried = 200;
    for (size_t column = 0; column < std::min(csv.headings().size(), kMaxColumnsTried); ++column) {
      all.push_back(ContentOf(csv, column, false));
    }
    choice = ChooseTimeColumns(all, {.time = choice.time});
    if (!choice.date) return csv.Lacks("date of the call", "name its column with --date-column");
    if (!choice.time) {
      return csv.Lacks("time of the call",
                       "name its column with --time-column, or give --date-column alone for midnight");
    }
    log.Note(absl::StrCat("the call's date is read from \"", csv.headings()[choice.date->column],
                          "\" and its time from \"", csv.headings()[choice.time->column],
                          "\"; --date-column and --time-column name others"));
  }
  TimeColumns columns;
  columns.date_ = choice.date->column;
  if (choice.time->column != columns.date_) columns.time_ = choice.time->column;
  columns.clock_digits_ = choice.time->clock_digits;
  return columns;
}

absl::StatusOr<Moment> TimeColumns::Read(const CsvReader& csv) const {
  const std::string date = csv.Text(date_);
  if (!HasDigit(date)) return absl::NotFoundError(csv.Describe(date_, "is no date"));
  std::optional<Moment> moment = ParseMoment(date);
  if (!moment) {
    return absl::InvalidArgumentError(csv.Describe(date_, "is not a date such as 2009-11-05 or 5 Nov 2009 18:30"));
  }
  if (!time_) return *moment;
  const std::string time = csv.Text(*time_);
  if (!HasDigit(time)) return absl::NotFoundError(csv.Describe(*time_, "is no time"));
  moment->time = TimeInCell(time, clock_digits_);
  if (!moment->time)
    return absl::InvalidArgumentError(csv.Describe(*time_, "is not a time such as 18:30:05 or 6:30 PM"));
  return *moment;
}

void DateOrderPoll::Add(const Moment& moment, const CsvReader& csv, size_t column) {
  for (const DateOrder order : kDateOrders) {
    customary_[order] = customary_[order] && moment.customary[order];
    if (!moment.day[order] && against_[order].empty()) against_[order] = csv.Describe(column, "");
    if (moment.day[order] != moment.day[(order + 1) % 3] && differs_[order].empty()) {
      differs_[order] = csv.Describe(column, "");
    }
  }
}

absl::StatusOr<DateOrder> DateOrderPoll::Decide(const TextFile& file) const {
  std::vector<DateOrder> fitting;
  for (const DateOrder order : kDateOrders) {
    if (against_[order].empty() && customary_[order]) fitting.push_back(order);
  }
  // "11.25.2009" is not customary, but can only mean one thing.
  if (fitting.empty() && against_[kMonthFirst].empty()) return kMonthFirst;
  if (fitting.empty()) {
    return file.Error(absl::StrCat(against_[kDayFirst], "does not have the day first, and ", against_[kMonthFirst],
                                   "does not have the month first; give --date-order dmy, mdy or ymd"));
  }
  for (const DateOrder order : fitting) {
    const bool next_fits = std::ranges::count(fitting, (order + 1) % 3) > 0;
    if (!next_fits || differs_[order].empty()) continue;
    return file.Error(
        absl::StrCat(differs_[order], "is ambiguous, and no other date tells the day from the month; give ",
                     fitting.back() == kYearFirst ? "--date-order dmy, mdy or ymd" : "--date-order dmy or mdy"));
  }
  return fitting.front();
}

}  // namespace muster
