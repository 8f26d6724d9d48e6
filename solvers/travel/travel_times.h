// The named places of a problem, and the caller's travel times between them: a table for each vehicle profile.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "solvers/travel/travel_matrix.h"
#include "solvers/travel/travel_spec.h"
#include "solvers/travel/traveller.h"

namespace muster {

inline constexpr size_t kMaxProfiles = 100;
inline constexpr size_t kMatrixTripsPerEntry = 8;

// The trips between two places of its matrix are kept there, and the others one by one.
class TravelTable final : public TripTable {
 public:
  std::optional<Seconds> Find(uint32_t origin, uint32_t destination) const override;
  Location LocationOf(uint32_t origin) const override { return origins_.at(origin).location; }
  const TravelMatrix& matrix() const { return matrix_; }
  bool ListsTripsFrom(uint32_t origin) const override { return origins_.contains(origin); }

 private:
  friend class TravelTimes;

  struct Origin {
    size_t entries = 0;  // A row of the matrix counts as one.
    Location location;
  };

  // Empty `seconds` removes the entry.
  void Set(uint32_t origin, uint32_t destination, std::optional<Seconds> seconds);
  void ForgetEntry(uint32_t origin);

  TravelMatrix matrix_;
  absl::flat_hash_map<std::pair<uint32_t, uint32_t>, Seconds> seconds_;
  absl::flat_hash_map<uint32_t, Origin> origins_;
};

// Not thread-safe.
class TravelTimes {
 public:
  // 0 if the id is unknown.
  uint32_t Find(const std::string& id) const;
  const PlaceSpec& place(uint32_t number) const { return places_[number - 1]; }
  // Null for a profile without entries. Valid until the next Apply.
  const TravelTable* TableOf(const std::string& profile) const;
  size_t profiles() const { return tables_.size(); }
  // No place has a higher number.
  size_t numbers() const { return places_.size(); }
  // Places and entries together. kMatrixTripsPerEntry trips of a matrix count as one, as they take as much memory.
  size_t size() const;

  // What a spec's location and place stand for. A place that is unknown is left out.
  std::optional<Location> Resolve(const std::optional<Location>& location, const std::string& place_id) const;

  // The places that single entries name must exist by then. One that only a matrix names gets no coordinates.
  // Removing a place costs time for every other.
  void Apply(const TravelSpec& change);
  // Sorted. A place without coordinates is named only by its matrices.
  TravelSpec Describe() const;

  // As in Roster.
  void TrackUnsaved() { tracks_unsaved_ = true; }
  bool HasUnsaved() const { return !unsaved_.empty(); }
  TravelSpec TakeUnsaved() { return std::exchange(unsaved_, {}); }

 private:
  void Remove(const std::string& id);
  void Put(const PlaceSpec& place);
  void Merge(const TravelMatrixSpec& matrix);
  TravelMatrixSpec Describe(const std::string& profile, const TravelMatrix& matrix) const;

  std::vector<PlaceSpec> places_;
  std::vector<uint32_t> free_;
  absl::flat_hash_map<std::string, uint32_t> numbers_;
  std::map<std::string, TravelTable> tables_;
  bool tracks_unsaved_ = false;
  TravelSpec unsaved_;
};

}  // namespace muster
