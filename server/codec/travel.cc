#include "server/codec/travel.h"

#include <cmath>

#include "absl/strings/str_format.h"
#include "solvers/base/text.h"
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

TravelMatrixSpec ReadMatrix(const v1::TravelMatrix& matrix, Dialect dialect, FieldReader& reader) {
  TravelMatrixSpec spec;
  if (!matrix.profile().empty()) spec.profile = reader.NewId("profile", matrix.profile(), dialect);
  for (const std::string& id : matrix.places()) spec.places.push_back(reader.NewId("places: an id", id, dialect));
  reader.OnlyKnownFields(matrix);
  const size_t count = spec.places.size();
  auto entries = std::make_shared<std::vector<int32_t>>(matrix.seconds_size());
  spec.seconds = entries;
  if (entries->size() != count * count) return spec;  // The batch's check refuses it.
  const auto fail = [&](size_t i, const std::string& cause) {
    reader.Fail(absl::StrFormat("seconds[%d]", i),
                absl::StrFormat("is %g, from %s to %s, %s", matrix.seconds(static_cast<int>(i)),
                                Quoted(spec.places[i / count]), Quoted(spec.places[i % count]), cause));
  };
  for (size_t i = 0; i < entries->size() && reader.ok(); ++i) {
    const float seconds = matrix.seconds().data()[i];
    if ((seconds >= 0 && seconds <= static_cast<float>(kLongestListedTrip)) || seconds == -1) {
      const auto whole = static_cast<int32_t>(seconds);
      (*entries)[i] = whole + (static_cast<float>(whole) < seconds ? 1 : 0);
    } else {
      fail(i, absl::StrFormat("outside 0..%d; -1 is unreachable", kLongestListedTrip));
    }
  }
  for (size_t i = 0; i < entries->size(); i += count + 1) {
    if ((*entries)[i] != 0) fail(i, "but a trip within a place takes no time");
  }
  for (const uint32_t i : matrix.unlisted()) {
    if (i >= entries->size()) {
      reader.Fail("unlisted", absl::StrFormat("names entry %d, and there are %d", i, entries->size()));
    } else if (i % (count + 1) != 0) {
      (*entries)[i] = TravelMatrixSpec::kUnlisted;
    }
  }
  return spec;
}

void WriteMatrix(const TravelMatrixSpec& matrix, v1::TravelMatrix& out) {
  out.set_profile(matrix.profile);
  out.mutable_places()->Add(matrix.places.begin(), matrix.places.end());
  out.mutable_seconds()->Reserve(static_cast<int>(matrix.seconds->size()));
  for (const int32_t entry : *matrix.seconds) {
    if (entry == TravelMatrixSpec::kUnlisted) out.add_unlisted(out.seconds_size());
    out.mutable_seconds()->AddAlreadyReserved(entry == TravelMatrixSpec::kUnlisted ? 0 : static_cast<float>(entry));
  }
}

}  // namespace

TravelSpec ReadTravel(const TravelMessages& messages, Dialect dialect, Removals removals, FieldReader& reader) {
  const auto& [places, times, matrices] = messages;
  TravelSpec travel;
  for (const v1::TravelMatrix& matrix : matrices) {
    FieldReader nested;
    travel.matrices.push_back(ReadMatrix(matrix, dialect, nested));
    reader.Adopt("travel_matrices", travel.matrices.size() - 1, nested);
  }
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

void WriteTravel(const TravelSpec& travel, Metric metric, PlaceMessages& places, TimeMessages& times,
                 MatrixMessages& matrices) {
  for (const TravelMatrixSpec& matrix : travel.matrices) WriteMatrix(matrix, *matrices.Add());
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
  if (!location || !location->has_coordinates()) return;
  if (metric == Metric::kHaversine) {
    out.set_latitude(location->y);
    out.set_longitude(location->x);
  } else {
    out.set_x(location->x);
    out.set_y(location->y);
  }
}

}  // namespace muster
