#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "solvers/travel/travel_spec.h"

namespace muster {

// A dense table of the trips among some named places, at four bytes a trip. Places go by their numbers in TravelTimes.
// The entries are shared with the spec that they came from, and copied only when one has to change. Not thread-safe.
class TravelMatrix {
 public:
  using Entries = std::shared_ptr<const std::vector<int32_t>>;

  static constexpr int32_t kNoRow = -1;

  bool empty() const { return places_.empty(); }
  // Its rows, and its columns.
  size_t size() const { return places_.size(); }
  std::span<const uint32_t> places() const { return places_; }
  int32_t RowOf(uint32_t place) const { return place < rows_.size() ? rows_[place] : kNoRow; }
  // As in TravelMatrixSpec.
  const Entries& entries() const { return entries_; }
  // Whether every trip is known to take as long as the trip back.
  bool is_symmetric() const { return is_symmetric_; }

  // As in TripTable.
  std::optional<Seconds> Find(uint32_t origin, uint32_t destination) const;

  // Takes the trips among `places`, and grows by the places that are new.
  void Merge(std::span<const uint32_t> places, const Entries& entries);
  // Says whether the matrix has both places, and so has taken the time. Empty `seconds` unlists the trip.
  bool Set(uint32_t origin, uint32_t destination, std::optional<Seconds> seconds);
  void Remove(std::span<const uint32_t> places);

 private:
  // Keeps the trips between the places that stay.
  void Reshape(std::vector<uint32_t> places);
  void Index(std::vector<uint32_t> places);
  std::vector<int32_t>& OwnEntries();

  std::vector<uint32_t> places_;  // By row.
  std::vector<int32_t> rows_;     // By place.
  Entries entries_;
  std::vector<int32_t>* own_entries_ = nullptr;  // The same, if they were made here.
  bool is_symmetric_ = false;
};

}  // namespace muster
