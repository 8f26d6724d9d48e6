// Places and travel times, from messages and to them.
#pragma once

#include "muster/v1/problem.pb.h"
#include "server/codec/fields.h"
#include "solvers/problem/specs.h"

namespace muster {

using PlaceMessages = google::protobuf::RepeatedPtrField<v1::Place>;
using TimeMessages = google::protobuf::RepeatedPtrField<v1::TravelTime>;

// Of entries without a time.
enum class Removals { kRefused, kAllowed };

// Leaves a fault in `reader`.
TravelSpec ReadTravel(const PlaceMessages& places, const TimeMessages& times, Dialect dialect, Removals removals,
                      FieldReader& reader);

// All but the removed places.
void WriteTravel(const TravelSpec& travel, Metric metric, PlaceMessages& places, TimeMessages& times);

void WriteLocation(const std::optional<Location>& location, const std::string& place, Metric metric, v1::Location& out);

}  // namespace muster
