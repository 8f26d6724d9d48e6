// Lengths of time as people spell them.
#pragma once

#include <optional>

#include "absl/strings/string_view.h"

namespace muster {

// The seconds in "h", "hrs", "min", "seconds" and the like.
std::optional<double> SecondsInUnit(absl::string_view word);

// In seconds: "0:45" and "1:30:00" (hours first), "1h30", "1 h 30 min", "1.5 hours", "90s" or "PT1H30M". A bare
// number counts in units of `bare_unit` seconds. It is never negative.
std::optional<double> ParseDuration(absl::string_view text, double bare_unit, char decimal_mark = '.');

}  // namespace muster
