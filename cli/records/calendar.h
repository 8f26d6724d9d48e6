// Dates and times of day as records spell them.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "absl/strings/string_view.h"
#include "absl/time/civil_time.h"

namespace muster {

enum DateOrder { kDayFirst, kMonthFirst, kYearFirst };
inline constexpr std::array kDateOrders = {kDayFirst, kMonthFirst, kYearFirst};

struct TimeOfDay {
  // Since midnight. A fraction is dropped.
  int seconds = 0;
  // Seconds ahead of UTC, where the text says.
  std::optional<int> zone;
};

// A date, perhaps with a time. One cell cannot tell what "05/11/09" means, so it is read in every order, and the file
// as a whole decides.
struct Moment {
  // By DateOrder: the day, if there is such a day. At least one is, and a date like "5 Nov 2009" is the same in all.
  std::array<std::optional<absl::CivilDay>, 3> day;
  // By DateOrder: whether anybody writes that order with this punctuation.
  std::array<bool, 3> customary = {true, true, true};
  std::optional<TimeOfDay> time;

  // From 1970, and in UTC if there is a zone.
  std::optional<int64_t> Seconds(DateOrder order) const;
};

// "7:05", "07:05:09.250", "7.05.09", "7h05", "070509", "7:05 PM", "07:05+01:00", or a spreadsheet's "0.295".
std::optional<TimeOfDay> ParseTimeOfDay(absl::string_view text);

// "2009-11-05", "20091105", "5/11/09", "05-Nov-09" or "Thursday, November 5th, 2009", perhaps with a time after it;
// or a number that is a spreadsheet's serial date, or Unix time in seconds or their thousandths and so on.
std::optional<Moment> ParseMoment(absl::string_view text);

}  // namespace muster
