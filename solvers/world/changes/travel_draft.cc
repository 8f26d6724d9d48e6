#include "solvers/world/changes/travel_draft.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "solvers/base/status.h"
#include "solvers/base/text.h"

namespace muster {

absl::Status TravelDraft::Apply(const TravelSpec& change) {
  ++step_;
  for (size_t i = 0; i < change.removed_places.size(); ++i) {
    const std::string& id = change.removed_places[i];
    MUSTER_RETURN_IF_ERROR(CheckPlace(absl::StrCat("remove_places[", i, "]"), id));
    places_[id].reset();
    removed_at_[id] = step_;
  }
  absl::flat_hash_set<absl::string_view> seen;
  for (const PlaceSpec& place : change.places) {
    if (!seen.insert(place.id).second) {
      return absl::InvalidArgumentError(
          absl::StrCat("places[", seen.size(), "] ", Quoted(place.id), " is named twice"));
    }
    Put(place.id, place.location);
  }
  for (size_t i = 0; i < change.matrices.size(); ++i) {
    if (const absl::Status status = ApplyMatrix(change.matrices[i]); !status.ok()) {
      return {status.code(), absl::StrCat("travel_matrices[", i, "].", status.message())};
    }
  }
  for (size_t i = 0; i < change.times.size(); ++i) {
    if (const absl::Status status = ApplyTime(change.times[i]); !status.ok()) {
      return {status.code(), absl::StrCat("travel_times[", i, "].", status.message())};
    }
  }
  const size_t size = problem_.travel.size() + added_;
  if (added_ == 0 || size <= limits_.travel_entries) return absl::OkStatus();
  return LimitPassed("places and travel times", size, "max-travel-entries", limits_.travel_entries);
}

void TravelDraft::Put(const std::string& id, const Location& location) {
  const std::optional<Location> drafted = Find(id);
  if (!drafted) ++added_;
  uint32_t number = drafted ? drafted->behind.place : problem_.travel.Find(id);
  if (number == 0) {
    new_places_.push_back(id);
    number = static_cast<uint32_t>(problem_.travel.numbers() + new_places_.size());
  }
  places_[id] = Location{.x = location.x, .y = location.y, .behind = {.place = number}};
}

absl::Status TravelDraft::AddProfile(const std::string& profile) {
  if (problem_.travel.TableOf(profile) == nullptr) new_profiles_.insert(profile);
  if (problem_.travel.profiles() + new_profiles_.size() <= kMaxProfiles) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      absl::StrCat("profile ", Quoted(profile), " is one too many: an instance has at most ", kMaxProfiles));
}

absl::Status TravelDraft::ApplyMatrix(const TravelMatrixSpec& matrix) {
  const size_t count = matrix.places.size();
  if (const size_t entries = matrix.seconds == nullptr ? 0 : matrix.seconds->size();
      entries != count * count || count == 0) {
    return absl::InvalidArgumentError(
        count == 0 ? "places is empty"
                   : absl::StrCat("seconds has ", entries, " entries, but ", count, " places need ", count * count));
  }
  MUSTER_RETURN_IF_ERROR(AddProfile(matrix.profile));
  const TravelTable* table = problem_.travel.TableOf(matrix.profile);
  absl::flat_hash_set<std::string>& new_rows = new_rows_[matrix.profile];
  const size_t kept_rows = table == nullptr ? 0 : table->matrix().size();
  const size_t rows_before = kept_rows + new_rows.size();
  DraftedMatrix& drafted = matrices_.emplace_back(DraftedMatrix{.spec = &matrix, .step = step_});
  for (size_t i = 0; i < count; ++i) {
    const std::string& id = matrix.places[i];
    const std::string field = absl::StrCat("places[", i, "]");
    if (!drafted.rows.emplace(id, i).second)
      return absl::InvalidArgumentError(absl::StrCat(field, " ", Quoted(id), " is named twice"));
    if (!Find(id) && problem_.traits.has_schedules) Put(id, kWithoutCoordinates);
    MUSTER_RETURN_IF_ERROR(CheckPlace(field, id));
    if (table == nullptr || table->matrix().RowOf(problem_.travel.Find(id)) == TravelMatrix::kNoRow)
      new_rows.insert(id);
  }
  const size_t rows = kept_rows + new_rows.size();
  added_ += (rows * rows - rows_before * rows_before) / kMatrixTripsPerEntry;
  return absl::OkStatus();
}

absl::Status TravelDraft::ApplyTime(const TravelTimeSpec& time) {
  MUSTER_RETURN_IF_ERROR(CheckPlace("origin", time.origin));
  MUSTER_RETURN_IF_ERROR(CheckPlace("destination", time.destination));
  MUSTER_RETURN_IF_ERROR(AddProfile(time.profile));
  if (time.seconds && !Listed(time.profile, time.origin, time.destination)) ++added_;
  Entry& entry = times_[Key(time.profile, time.origin, time.destination)];
  if (entry.step == step_ && entry.seconds != time.seconds) {
    return absl::InvalidArgumentError("seconds differs from an earlier entry for the same trip");
  }
  entry = {time.seconds, step_};
  return absl::OkStatus();
}

absl::Status TravelDraft::CheckPlace(absl::string_view field, const std::string& id) const {
  if (id.empty() || Find(id)) return absl::OkStatus();
  return absl::NotFoundError(absl::StrCat(field, " ", Quoted(id), " is not among the places"));
}

std::optional<Location> TravelDraft::Find(const std::string& id) const {
  const auto drafted = places_.find(id);
  return drafted != places_.end() ? drafted->second : problem_.travel.Resolve(std::nullopt, id);
}

const std::string& TravelDraft::IdOf(uint32_t number) const {
  const size_t known = problem_.travel.numbers();
  return number <= known ? problem_.travel.place(number).id : new_places_[number - known - 1];
}

std::optional<Location> TravelDraft::Locate(const std::optional<Location>& location, const std::string& place) const {
  const std::optional<Location> named = place.empty() ? std::nullopt : Find(place);
  if (!location || !named) return location ? location : named;
  return Location{.x = location->x, .y = location->y, .behind = named->behind};
}

std::optional<Location> TravelDraft::PlaceBehind(const std::optional<Location>& position) const {
  return position && position->behind.place != 0 ? Find(IdOf(position->behind.place)) : std::nullopt;
}

Traveller TravelDraft::TravellerOf(const AgentSpec& agent) const {
  const bool has_table = problem_.travel.TableOf(agent.profile) != nullptr || new_profiles_.contains(agent.profile);
  return {problem_.config.metric, agent.speed,
          has_table ? &tables_.try_emplace(agent.profile, *this, agent.profile).first->second : nullptr};
}

std::optional<Seconds> TravelDraft::DraftedTable::Find(uint32_t origin, uint32_t destination) const {
  if (origin == 0 || destination == 0) return std::nullopt;
  return origin == destination ? 0 : draft_.Listed(profile_, draft_.IdOf(origin), draft_.IdOf(destination));
}

std::optional<Seconds> TravelDraft::Listed(const std::string& profile, const std::string& origin,
                                           const std::string& destination) const {
  size_t removed_at = 0;
  for (const std::string* id : {&origin, &destination}) {
    if (const auto removal = removed_at_.find(*id); removal != removed_at_.end()) {
      removed_at = std::max(removed_at, removal->second);
    }
  }
  const auto entry = times_.find(Key(profile, origin, destination));
  const size_t set_at = entry == times_.end() ? 0 : entry->second.step;
  for (size_t i = matrices_.size(); i-- > 0 && matrices_[i].step > set_at && matrices_[i].step >= removed_at;) {
    const DraftedMatrix& matrix = matrices_[i];
    if (matrix.spec->profile != profile || !matrix.rows.contains(origin) || !matrix.rows.contains(destination))
      continue;
    const int32_t seconds =
        (*matrix.spec->seconds)[matrix.rows.at(origin) * matrix.rows.size() + matrix.rows.at(destination)];
    if (seconds != TravelMatrixSpec::kUnlisted) return seconds == TravelMatrixSpec::kUnreachable ? kNever : seconds;
  }
  if (entry != times_.end()) return set_at >= removed_at ? entry->second.seconds : std::nullopt;
  const TravelTable* table = problem_.travel.TableOf(profile);
  if (table == nullptr || removed_at > 0) return std::nullopt;
  return table->Find(problem_.travel.Find(origin), problem_.travel.Find(destination));
}

}  // namespace muster
