#include "server/codec/travel.h"

#include <cmath>

#include "absl/strings/str_format.h"
#include "solvers/travel/travel_times.h"

namespace muster {
namespace {

PlaceSpec ReadPlace(const v1::Place& place, Dialect dialect, FieldReader& reader) {
  PlaceSpec spec{.id = reader.NewId("id", place.id(), dialect)};
  if (!place.has_location()) reader.Fail("location", "is missing");
  if (!place.location().place().empty()) reader.Fail("location.place", "would be ignored: a place has coordinates");
  spec.location = reader.Place("location", place.location(), dialect.metric).value_or(Location());
  return spec;
}

TravelTimeSpec ReadTravelTime(const v1::TravelTime& time, Dialect dialect, Removals removals, FieldReader& reader) {
  TravelTimeSpec spec{.origin = reader.Id("origin", time.origin()),
                      .destination = reader.Id("destination", time.destination())};
  if (!time.profile().empty()) spec.profile = reader.NewId("profile", time.profile(), dialect);
  if (time.has_seconds()) {
    const double seconds = reader.Amount("seconds", time.seconds());
    if (seconds > kLongestListedTrip) {
      reader.Fail("seconds", absl::StrFormat("is %g, above %d; where there is no way, set unreachable", seconds,
                                             kLongestListedTrip));
    }
    spec.seconds = static_cast<Seconds>(std::ceil(seconds));
  } else if (time.has_unreachable()) {
    if (!time.unreachable()) reader.Fail("unreachable", "is false; give seconds instead");
    spec.seconds = kNever;
  } else if (removals == Removals::kRefused) {
    reader.Fail("seconds", "or unreachable is missing");
  }
  if (spec.origin == spec.destination && spec.seconds > 0) {
    reader.Fail("destination", "is the origin, and a trip within a place takes no time");
  }
  return spec;
}

}  // namespace

TravelSpec ReadTravel(const PlaceMessages& places, const TimeMessages& times, Dialect dialect, Removals removals,
                      FieldReader& reader) {
  TravelSpec travel;
  for (const v1::Place& place : places) {
    FieldReader nested;
    travel.places.push_back(ReadPlace(place, dialect, nested));
    reader.Adopt("places", travel.places.size() - 1, nested);
  }
  travel.times.reserve(times.size());
  for (const v1::TravelTime& time : times) {
    FieldReader nested;
    travel.times.push_back(ReadTravelTime(time, dialect, removals, nested));
    reader.Adopt("travel_times", travel.times.size() - 1, nested);
  }
  return travel;
}

void WriteTravel(const TravelSpec& travel, Metric metric, PlaceMessages& places, TimeMessages& times) {
  for (const PlaceSpec& place : travel.places) {
    v1::Place& out = *places.Add();
    out.set_id(place.id);
    WriteLocation(place.location, "", metric, *out.mutable_location());
  }
  for (const TravelTimeSpec& time : travel.times) {
    v1::TravelTime& out = *times.Add();
    out.set_profile(time.profile);
    out.set_origin(time.origin);
    out.set_destination(time.destination);
    if (time.seconds == kNever) {
      out.set_unreachable(true);
    } else if (time.seconds) {
      out.set_seconds(static_cast<double>(*time.seconds));
    }
  }
}

void WriteLocation(const std::optional<Location>& location, const std::string& place, Metric metric,
                   v1::Location& out) {
  if (!place.empty()) out.set_place(place);
  if (!location) return;
  if (metric == Metric::kHaversine) {
    out.set_latitude(location->y);
    out.set_longitude(location->x);
  } else {
    out.set_x(location->x);
    out.set_y(location->y);
  }
}

}  // namespace muster
