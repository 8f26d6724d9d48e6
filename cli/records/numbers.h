// Numbers and places as cells spell them.
#pragma once

#include <optional>

#include "absl/strings/string_view.h"

namespace muster {

// In degrees.
struct GeoPoint {
  double latitude = 0;
  double longitude = 0;

  bool operator==(const GeoPoint&) const = default;
};

// A cell without one holds no value: it is empty, or says NULL, n/a, REDACTED or the like.
bool HasDigit(absl::string_view text);

// A finite number with a decimal point or comma, and perhaps thousands: "12,5", "1,234.5", "1 234", "1e3". Only
// "1,234" and "1.234" could be either, and there the file's `decimal_mark` decides.
std::optional<double> ParseNumber(absl::string_view text, char decimal_mark);

// "-0.12", "-0,12", "0.12 W" or "0°7'12\"W". `hemispheres` is "NS" or "EW". The range is not checked.
std::optional<double> ParseDegrees(absl::string_view text, absl::string_view hemispheres);

// "POINT (lon lat)", GeoJSON, "lat, lon", "(lat, lon)" alone or after an address, or an object with "latitude" and
// "longitude". The range is not checked.
std::optional<GeoPoint> ParsePoint(absl::string_view text);

}  // namespace muster
