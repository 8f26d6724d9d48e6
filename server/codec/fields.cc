#include "server/codec/fields.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "muster/v1/change.pb.h"
#include "solvers/world/batch_check.h"

namespace muster {
namespace {

using google::protobuf::FieldDescriptor;

constexpr double kLargestCoordinate = 1e12;

constexpr unsigned Bit(Model model) { return 1U << static_cast<unsigned>(model); }

// The fields that only some models use, with those models.
const absl::flat_hash_map<const FieldDescriptor*, unsigned>& ModelsByField() {
  static const auto* const table = [] {
    constexpr unsigned kTimed = Bit(Model::kDeadline) | Bit(Model::kGrowth);
    constexpr unsigned kUntimed = Bit(Model::kCoalition) | Bit(Model::kCapacity);
    auto* fields = new absl::flat_hash_map<const FieldDescriptor*, unsigned>;
    const auto add = [fields](const auto* message, unsigned models, std::initializer_list<const char*> names) {
      for (const char* name : names) fields->emplace(message->FindFieldByName(name), models);
    };
    add(v1::Config::descriptor(), kTimed, {"completion"});
    add(v1::Config::descriptor(), Bit(Model::kDeadline), {"rates", "interrupt_work"});
    add(v1::Agent::descriptor(), kTimed, {"work_rate", "base"});
    add(v1::Agent::descriptor(), Bit(Model::kCapacity), {"capacity"});
    add(v1::Task::descriptor(), kTimed, {"workload", "release", "completion"});
    add(v1::Task::descriptor(), Bit(Model::kDeadline), {"deadline", "priority"});
    add(v1::Task::descriptor(), Bit(Model::kGrowth), {"growth"});
    add(v1::Task::descriptor(), kUntimed,
        {"candidates", "value", "range", "travel_cost", "level_value", "max_candidates"});
    add(v1::Task::descriptor(), Bit(Model::kCoalition), {"value_by_size", "value_table", "min_team", "max_team"});
    add(v1::Task::descriptor(), Bit(Model::kCapacity), {"delay_cost", "load"});
    add(v1::Candidate::descriptor(), Bit(Model::kCapacity), {"load"});
    add(v1::SkillNeed::descriptor(), Bit(Model::kCoalition), {"count"});
    add(v1::Candidacy::descriptor(), Bit(Model::kCapacity), {"load"});
    add(v1::Candidacy::descriptor(), Bit(Model::kCoalition), {"value_table"});
    return fields;
  }();
  return *table;
}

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

std::vector<double> FieldReader::SignedList(absl::string_view field,
                                            const google::protobuf::RepeatedField<double>& values) {
  const auto bad =
      std::find_if(values.begin(), values.end(), [](double v) { return !(std::abs(v) <= kLargestAmount); });
  if (bad != values.end()) Signed(absl::StrCat(field, "[", bad - values.begin(), "]"), *bad);
  return {values.begin(), values.end()};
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

void FieldReader::OnlyFieldsOf(Model model, const google::protobuf::Message& message) {
  const google::protobuf::Reflection& reflection = *message.GetReflection();
  thread_local std::vector<const FieldDescriptor*> fields;
  reflection.ListFields(message, &fields);
  for (const FieldDescriptor* field : fields) OnlyIfUsed(model, *field);
  if (const auto& unknown = reflection.GetUnknownFields(message); !unknown.empty()) {
    Fail(absl::StrCat("field number ", unknown.field(0).number()), "would be ignored: this server does not know it");
  }
}

void FieldReader::OnlyIfUsed(Model model, const FieldDescriptor& field) {
  const auto users = ModelsByField().find(&field);
  if (users == ModelsByField().end() || (users->second & Bit(model)) != 0) return;
  Fail(field.name(), absl::StrCat("would be ignored: the ", std::string(ModelName(model)), " model does not use it"));
}

}  // namespace muster
