#include "cli/sheets/timetable.h"

#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "cli/records/time_columns.h"
#include "solvers/base/status.h"

namespace muster::sheets {
namespace {

// None for a time of day alone, though "09.30.00" could pass for a date.
std::optional<Moment> DateIn(const std::string& text) {
  return ParseTimeOfDay(text) ? std::nullopt : ParseMoment(text);
}

std::optional<double> MidnightOf(const Moment& moment, DateOrder order) {
  const std::optional<absl::CivilDay>& day = moment.day[order];
  if (!day) return std::nullopt;
  return static_cast<double>(*day - absl::CivilDay()) * kDay;
}

// "9:00 to 5:00" is more likely a slip than a night's work, so only a start after noon runs over midnight.
void CloseAfterOpening(Sheet& sheet, const std::string& name, Period& period) {
  if (!period.from || !period.to || *period.to >= *period.from) return;
  const bool is_same_day = std::floor(*period.from / kDay) == std::floor(*period.to / kDay);
  if (is_same_day && std::fmod(*period.from, kDay) >= kDay / 2 && std::fmod(*period.to, kDay) < kDay / 2) {
    *period.to += kDay;
  } else {
    sheet.Fail(name, "ends before it starts");
  }
}

}  // namespace

absl::StatusOr<Timetable> Timetable::Survey(const std::vector<const Sheet*>& sheets, std::optional<DateOrder> order) {
  DateOrderPoll poll;
  std::vector<Moment> moments;
  const TextFile* first_dated = nullptr;
  for (const Sheet* sheet : sheets) {
    for (CsvReader ahead = sheet->csv(); ahead.Next();) {
      for (const size_t column : sheet->time_columns()) {
        const std::optional<Moment> moment = DateIn(ahead.Text(column));
        if (!moment) continue;
        poll.Add(*moment, ahead, column);
        moments.push_back(*moment);
        if (first_dated == nullptr) first_dated = &ahead.file();
      }
    }
  }
  Timetable timetable;
  if (first_dated == nullptr) return timetable;
  MUSTER_ASSIGN_OR_RETURN(timetable.order_, order ? *order : poll.Decide(*first_dated));
  for (const Moment& moment : moments) {
    if (const std::optional<double> midnight = MidnightOf(moment, timetable.order_)) timetable.days_.insert(*midnight);
  }
  return timetable;
}

Period Timetable::Day(Sheet& sheet) {
  const std::string text = sheet.Text("date");
  if (text.empty()) return {};
  const std::optional<Moment> moment = DateIn(text);
  const std::optional<double> midnight = moment ? MidnightOf(*moment, order_) : std::nullopt;
  if (!moment || !midnight || (moment->time && moment->time->seconds != 0)) {
    sheet.Fail("date", "is not a date alone, such as 2026-03-02 or 2 Mar 2026");
    return {};
  }
  return {*midnight, *midnight + kDay - 1};
}

double Timetable::MidnightOfRow(Sheet& sheet, const std::string& name) {
  if (const std::optional<double> midnight = Day(sheet).from) return *midnight;
  if (days_.size() > 1) sheet.Fail(name, "has no date, and the sheets name several days; add a date column");
  return start();
}

std::optional<double> Timetable::Parse(Sheet& sheet, const std::string& name, const std::string& text, bool is_end) {
  const std::optional<Moment> moment = DateIn(text);
  const std::optional<TimeOfDay> time = moment ? moment->time : ParseTimeOfDay(text);
  std::optional<double> midnight = moment ? MidnightOf(*moment, order_) : std::nullopt;
  if (!moment && time) midnight = MidnightOfRow(sheet, name);
  // 28800 is far more likely to be seconds than a spreadsheet's count of days.
  const bool is_bare_count = !time && text.size() <= 5 && ParseNumber(text, '.');
  if (!midnight || *midnight < 0 || is_bare_count) {
    sheet.Fail(name, "is not a time such as 09:00, 9am or 2026-03-02 09:00");
    return std::nullopt;
  }
  if (!time) return *midnight + (is_end ? kDay - 1 : 0);
  if (time->zone && zone_ && time->zone != zone_) sheet.Fail(name, "is in another time zone than an earlier time");
  if (time->zone && !zone_) {
    zone_ = time->zone;
    sheet.Note("times are taken as they are written, and not converted from their zone");
  }
  return *midnight + time->seconds;
}

std::optional<double> Timetable::Time(Sheet& sheet, const std::string& name, bool is_end) {
  const std::string text = sheet.Text(name);
  return text.empty() ? std::nullopt : Parse(sheet, name, text, is_end);
}

Period Timetable::Between(Sheet& sheet, const std::string& from, const std::string& to) {
  Period period = {Time(sheet, from), Time(sheet, to, true)};
  CloseAfterOpening(sheet, to, period);
  return period;
}

std::vector<Period> Timetable::Periods(Sheet& sheet, const std::string& name) {
  std::vector<Period> periods;
  for (const std::string& item : sheet.List(name)) {
    const std::string plain = absl::StrReplaceAll(absl::AsciiStrToLower(item), {{"–", "-"}, {"—", "-"}, {" to ", "-"}});
    std::vector<std::string> ends = absl::StrSplit(plain, '-');
    for (std::string& end : ends) absl::StripAsciiWhitespace(&end);
    if (ends.size() != 2 || !ParseTimeOfDay(ends[0]) || !ParseTimeOfDay(ends[1])) {
      sheet.Fail(name, "is not a period such as 09:00-12:00 or 9am to 1pm");
      break;
    }
    // In "1:00-3:00 pm" the one "pm" is for both.
    if (ends[1].ends_with("pm") && !ends[0].ends_with('m')) {
      const std::optional<TimeOfDay> later = ParseTimeOfDay(ends[0] + " pm");
      if (later && later->seconds <= ParseTimeOfDay(ends[1]).value_or(TimeOfDay()).seconds) ends[0] += " pm";
    }
    periods.push_back({Parse(sheet, name, ends[0], false), Parse(sheet, name, ends[1], true)});
    CloseAfterOpening(sheet, name, periods.back());
  }
  return periods;
}

}  // namespace muster::sheets
