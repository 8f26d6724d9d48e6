// Dates and times of day as records spell them.
#pragma once

#include <optional>
#include <string>

#include "absl/time/civil_time.h"

namespace muster {

// A real day, with its four-digit year first: "2009-11-05" or "2009/11/5".
std::optional<absl::CivilDay> ParseDate(const std::string& text);

// Seconds since midnight, from the 24-hour clock: "7:05", "07:05:09" or "07:05:09.250". A fraction is dropped.
std::optional<int> ParseTimeOfDay(const std::string& text);

}  // namespace muster
