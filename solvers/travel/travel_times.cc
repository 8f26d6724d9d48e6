#include "solvers/travel/travel_times.h"

#include <algorithm>
#include <tuple>

namespace muster {

std::optional<Seconds> TravelTable::Find(uint32_t origin, uint32_t destination) const {
  if (origin == 0 || destination == 0) return std::nullopt;
  if (origin == destination) return 0;
  if (const std::optional<Seconds> seconds = matrix_.Find(origin, destination)) return seconds;
  const auto entry = seconds_.find({origin, destination});
  return entry == seconds_.end() ? std::nullopt : std::optional(entry->second);
}

void TravelTable::Set(uint32_t origin, uint32_t destination, std::optional<Seconds> seconds) {
  if (matrix_.Set(origin, destination, seconds)) return;
  if (seconds) {
    if (seconds_.insert_or_assign({origin, destination}, *seconds).second) ++origins_[origin].entries;
  } else if (seconds_.erase({origin, destination}) > 0) {
    ForgetEntry(origin);
  }
}

void TravelTable::ForgetEntry(uint32_t origin) {
  if (--origins_[origin].entries == 0) origins_.erase(origin);
}

uint32_t TravelTimes::Find(const std::string& id) const {
  const auto found = numbers_.find(id);
  return found == numbers_.end() ? 0 : found->second;
}

const TravelTable* TravelTimes::TableOf(const std::string& profile) const {
  const auto found = tables_.find(profile);
  return found == tables_.end() ? nullptr : &found->second;
}

size_t TravelTimes::size() const {
  size_t size = numbers_.size();
  for (const auto& [profile, table] : tables_) {
    size += table.seconds_.size() + table.matrix_.size() * table.matrix_.size() / kMatrixTripsPerEntry;
  }
  return size;
}

std::optional<Location> TravelTimes::Resolve(const std::optional<Location>& location,
                                             const std::string& place_id) const {
  const uint32_t number = place_id.empty() ? 0 : Find(place_id);
  if (!location && number == 0) return std::nullopt;
  const Location& point = location ? *location : place(number).location;
  return Location{.x = point.x, .y = point.y, .behind = {.place = number}};
}

void TravelTimes::Apply(const TravelSpec& change) {
  std::vector<uint32_t> removed;
  removed.reserve(change.removed_places.size());
  for (const std::string& id : change.removed_places) removed.push_back(Find(id));
  for (auto& [profile, table] : tables_) {
    for (const uint32_t number : removed) {
      if (table.matrix_.RowOf(number) != TravelMatrix::kNoRow) table.ForgetEntry(number);
    }
    if (!removed.empty()) table.matrix_.Remove(removed);
  }
  // What is still to be saved may name the places that go. The whole matrices as they are now stand in for it.
  for (TravelMatrixSpec& unsaved : removed.empty() ? std::span<TravelMatrixSpec>() : unsaved_.matrices) {
    unsaved = Describe(unsaved.profile, tables_[unsaved.profile].matrix_);
  }
  std::erase_if(unsaved_.matrices, [](const TravelMatrixSpec& unsaved) { return unsaved.places.empty(); });
  for (const std::string& id : change.removed_places) Remove(id);
  for (const PlaceSpec& place : change.places) Put(place);
  for (const TravelMatrixSpec& matrix : change.matrices) Merge(matrix);
  for (const TravelTimeSpec& time : change.times) {
    const std::pair key(Find(time.origin), Find(time.destination));
    if (key.first == key.second) continue;
    TravelTable& table = tables_[time.profile];
    table.Set(key.first, key.second, time.seconds);
    if (time.seconds) table.origins_[key.first].location = place(key.first).location;
    if (tracks_unsaved_) unsaved_.times.push_back(time);
  }
  std::erase_if(tables_, [](const auto& profile) { return profile.second.origins_.empty(); });
}

void TravelTimes::Remove(const std::string& id) {
  const uint32_t number = numbers_.extract(id).mapped();
  free_.push_back(number);
  for (auto& [profile, table] : tables_) {
    for (const auto& [other_id, other] : numbers_) {
      table.Set(number, other, std::nullopt);
      table.Set(other, number, std::nullopt);
    }
  }
  if (!tracks_unsaved_) return;
  unsaved_.removed_places.push_back(id);
  std::erase_if(unsaved_.places, [&id](const PlaceSpec& place) { return place.id == id; });
  std::erase_if(unsaved_.times,
                [&id](const TravelTimeSpec& time) { return time.origin == id || time.destination == id; });
}

void TravelTimes::Put(const PlaceSpec& place) {
  uint32_t& number = numbers_[place.id];
  if (number == 0 && free_.empty()) {
    places_.emplace_back();
    number = static_cast<uint32_t>(places_.size());
  } else if (number == 0) {
    number = free_.back();
    free_.pop_back();
  }
  places_[number - 1] = place;
  for (auto& [profile, table] : tables_) {
    if (table.ListsTripsFrom(number)) table.origins_[number].location = place.location;
  }
  if (tracks_unsaved_ && place.location.has_coordinates()) unsaved_.places.push_back(place);
}

void TravelTimes::Merge(const TravelMatrixSpec& matrix) {
  TravelTable& table = tables_[matrix.profile];
  std::vector<uint32_t> numbers;
  for (const std::string& id : matrix.places) {
    if (Find(id) == 0) Put({id, kWithoutCoordinates});
    numbers.push_back(Find(id));
    TravelTable::Origin& origin = table.origins_[numbers.back()];
    origin.entries += table.matrix_.RowOf(numbers.back()) == TravelMatrix::kNoRow ? 1 : 0;
    origin.location = place(numbers.back()).location;
  }
  table.matrix_.Merge(numbers, matrix.seconds);
  // Single entries between places that the matrix now has move into it, unless it has replaced them.
  absl::erase_if(table.seconds_, [&table](const auto& entry) {
    const auto [origin, destination] = entry.first;
    const bool is_covered =
        table.matrix_.Find(origin, destination) || table.matrix_.Set(origin, destination, entry.second);
    if (is_covered) table.ForgetEntry(origin);
    return is_covered;
  });
  if (!tracks_unsaved_) return;
  unsaved_.matrices.push_back(matrix);
  // Unsaved single times are read back after the matrices, so they are brought up to date.
  for (TravelTimeSpec& time : unsaved_.times) {
    if (time.profile == matrix.profile) time.seconds = table.Find(Find(time.origin), Find(time.destination));
  }
}

TravelMatrixSpec TravelTimes::Describe(const std::string& profile, const TravelMatrix& matrix) const {
  TravelMatrixSpec spec{.profile = profile, .seconds = matrix.entries()};
  for (const uint32_t number : matrix.places()) spec.places.push_back(place(number).id);
  return spec;
}

TravelSpec TravelTimes::Describe() const {
  TravelSpec spec;
  for (const auto& [id, number] : numbers_) {
    if (place(number).location.has_coordinates()) spec.places.push_back(place(number));
  }
  for (const auto& [profile, table] : tables_) {
    if (!table.matrix_.empty()) spec.matrices.push_back(Describe(profile, table.matrix_));
    for (const auto& [ends, seconds] : table.seconds_) {
      spec.times.push_back({profile, place(ends.first).id, place(ends.second).id, seconds});
    }
  }
  std::ranges::sort(spec.places, {}, &PlaceSpec::id);
  std::ranges::sort(spec.times, {},
                    [](const TravelTimeSpec& time) { return std::tie(time.profile, time.origin, time.destination); });
  return spec;
}

}  // namespace muster
