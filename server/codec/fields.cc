#include "server/codec/fields.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "solvers/problem/footprint.h"

namespace muster {
namespace {

constexpr double kLargestCoordinate = 1e12;

}  // namespace

absl::Status Within(absl::string_view prefix, const absl::Status& status) {
  return status.ok() ? status : absl::Status(status.code(), absl::StrCat(prefix, status.message()));
}

void FieldReader::Fail(absl::string_view field, absl::string_view cause) {
  if (ok()) status_ = absl::InvalidArgumentError(absl::StrCat(field, " ", cause));
}

void FieldReader::Adopt(absl::string_view field, size_t index, const FieldReader& nested) {
  if (ok() && !nested.ok()) status_ = Within(absl::StrCat(field, "[", index, "]."), nested.status());
}

const std::string& FieldReader::Id(absl::string_view field, const std::string& id) {
  if (id.empty()) Fail(field, "is missing");
  return id;
}

const std::string& FieldReader::NewId(absl::string_view field, const std::string& id, Dialect dialect) {
  if (ok() && id.size() > dialect.max_id_bytes) {
    status_ = LimitPassed(absl::StrCat(field, ", in bytes"), id.size(), "max-id-bytes", dialect.max_id_bytes);
  }
  return Id(field, id);
}

void FieldReader::AtMost(absl::string_view field, size_t size, size_t most) {
  if (size > most) Fail(field, absl::StrFormat("has %d entries, and may have %d", size, most));
}

double FieldReader::InRange(absl::string_view field, double value, double low, double high, absl::string_view hint) {
  if (value >= low && value <= high) return value;
  if (std::isnan(value)) {
    Fail(field, "is NaN, not a number");
  } else if (std::isinf(value)) {
    Fail(field, "is infinite");
  } else if (low == 0 && value < 0) {
    Fail(field, absl::StrFormat("is %.15g, but cannot be negative", value));
  } else {
    Fail(field, absl::StrFormat("is %.15g, outside %g..%g%s", value, low, high, hint));
  }
  return 0;
}

double FieldReader::Signed(absl::string_view field, double value) {
  return InRange(field, value, -kLargestAmount, kLargestAmount);
}

double FieldReader::Amount(absl::string_view field, double value) { return InRange(field, value, 0, kLargestAmount); }

double FieldReader::Total(absl::string_view field, double value) {
  return InRange(field, value, 0, std::numeric_limits<double>::max());
}

double FieldReader::Time(absl::string_view field, double value) {
  return InRange(field, value, 0, kLatestTime, "; times are seconds, not milliseconds");
}

Seconds FieldReader::WholeTime(absl::string_view field, double value) {
  const double time = Time(field, value);
  if (time != std::floor(time)) Fail(field, absl::StrFormat("is %.15g, but the clock moves in whole seconds", value));
  return static_cast<Seconds>(time);
}

void FieldReader::SignedList(absl::string_view field, std::span<const double> values) {
  const auto bad =
      std::find_if(values.begin(), values.end(), [](double v) { return !(std::abs(v) <= kLargestAmount); });
  if (bad != values.end()) Signed(absl::StrCat(field, "[", bad - values.begin(), "]"), *bad);
}

std::optional<Location> FieldReader::Place(absl::string_view field, const v1::Location& location, Metric metric) {
  const bool is_planar = location.has_x() || location.has_y();
  const bool is_geographic = location.has_latitude() || location.has_longitude();
  if (!location.place().empty() && !is_planar && !is_geographic) return std::nullopt;
  FieldReader nested;
  Location read;
  if (metric != Metric::kHaversine) {
    if (is_geographic) {
      nested.Fail(location.has_latitude() ? "latitude" : "longitude",
                  "would be ignored: the metric takes x and y; latitude and longitude need METRIC_HAVERSINE");
    }
    read.x = nested.InRange("x", location.x(), -kLargestCoordinate, kLargestCoordinate);
    read.y = nested.InRange("y", location.y(), -kLargestCoordinate, kLargestCoordinate);
  } else {
    if (is_planar)
      nested.Fail(location.has_x() ? "x" : "y", "would be ignored: METRIC_HAVERSINE takes latitude and longitude");
    const bool fits_if_swapped = std::abs(location.latitude()) <= 180 && std::abs(location.longitude()) <= 90;
    read.y = nested.InRange("latitude", location.latitude(), -90, 90,
                            fits_if_swapped ? "; are latitude and longitude swapped?" : "");
    read.x = nested.InRange("longitude", location.longitude(), -180, 180);
  }
  if (ok() && !nested.ok()) status_ = Within(absl::StrCat(field, "."), nested.status());
  return read;
}

void FieldReader::Known(absl::string_view field, bool is_valid, int number) {
  if (!is_valid) Fail(field, absl::StrCat("is ", number, ", which this server does not know"));
}

void FieldReader::OnlyIn(ModelSet models, Model model, absl::string_view field, bool is_set) {
  if (!is_set || models.contains(model)) return;
  Fail(field, absl::StrCat("would be ignored: the ", std::string(ModelName(model)), " model does not use it"));
}

void FieldReader::OnlyKnownFields(const google::protobuf::Message& message) {
  if (const auto& unknown = message.GetReflection()->GetUnknownFields(message); !unknown.empty()) {
    Fail(absl::StrCat("field number ", unknown.field(0).number()), "would be ignored: this server does not know it");
  }
}

}  // namespace muster
