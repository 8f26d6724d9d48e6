// Places and travel times, from messages and to them.
#pragma once

#include "muster/v1/problem.pb.h"
#include "server/codec/fields.h"
#include "solvers/problem/specs.h"

namespace muster {

using PlaceMessages = google::protobuf::RepeatedPtrField<v1::Place>;
using TimeMessages = google::protobuf::RepeatedPtrField<v1::TravelTime>;
using MatrixMessages = google::protobuf::RepeatedPtrField<v1::TravelMatrix>;

// Of entries without a time.
enum class Removals { kRefused, kAllowed };

// The fields that a problem, an UpdateTravel and a stored state have in common.
struct TravelMessages {
  template <typename Message>
  explicit TravelMessages(const Message& message)
      : places(message.places()), times(message.travel_times()), matrices(message.travel_matrices()) {}

  const PlaceMessages& places;
  const TimeMessages& times;
  const MatrixMessages& matrices;
};

// Leaves a fault in `reader`.
TravelSpec ReadTravel(const TravelMessages& messages, Dialect dialect, Removals removals, FieldReader& reader);

// All but the removed places.
void WriteTravel(const TravelSpec& travel, Metric metric, PlaceMessages& places, TimeMessages& times,
                 MatrixMessages& matrices);

template <typename Message>
void WriteTravel(const TravelSpec& travel, Metric metric, Message& out) {
  WriteTravel(travel, metric, *out.mutable_places(), *out.mutable_travel_times(), *out.mutable_travel_matrices());
}

void WriteLocation(const std::optional<Location>& location, const std::string& place, Metric metric, v1::Location& out);

}  // namespace muster
